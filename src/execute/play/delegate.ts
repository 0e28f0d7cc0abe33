import type { Command, Result } from '../../model/task.ts';
import { request, set } from '../requests.ts';
import { SpecError } from '../../model/problem.ts';
import { HostError } from '../../targets/target.ts';
import type { EventBody } from '../../model/events.ts';
import { printfFormat } from '../program/bytes.ts';
import type { NumberedStep } from '../program/numbering.ts';
import type { Exchange, PlayState } from './context.ts';

type StepEnd = Extract<EventBody, { type: 'step_end' }>;

/** What the runner takes for a failure that has no exit code of its own. */
const NO_STATUS = 125;

/** Finds out where these steps are delegated to. A name that leads nowhere fails its step, if that has to run. */
export async function findAddresses(play: PlayState, entries: readonly NumberedStep[]): Promise<void> {
  for (const { step, cached } of entries) {
    if (!cached || step.type !== 'command' || step.delegate === undefined || play.addresses.has(step.delegate))
      continue;
    play.addresses.set(step.delegate, await play.options.delegateAddress?.(step.delegate).catch(() => undefined));
  }
}

/** Asks the delegate whether the step's guard or check lets it run. */
export async function remoteCheck(exchange: Exchange, entry: NumberedStep<Command>): Promise<string> {
  const { end, error } = await runThere(exchange, entry, { ...entry.step, register: undefined }, 'plan');
  exchange.received.diff = end?.diff;
  if (end?.status === 'ok') return set('drifts', '');
  if (end?.status !== 'pending') return set('problem', end?.message ?? error ?? 'its delegate gave no answer');
  return set('drifts', end.reason?.text.replace(/^\w+: /, '') ?? 'it differs');
}

/** Runs the step on the delegate. Its marker and its result stay on this host. */
export async function remoteAct(exchange: Exchange, entry: NumberedStep<Command>): Promise<string> {
  const { play, received } = exchange;
  const { step } = entry;
  let result: Result | undefined;
  const accept = (given: Result | undefined): void => void (result = given);
  const judged = step.nature === 'query' ? step : { ...step, creates: undefined, unless: undefined };
  const register = step.register && { ...step.register, accept };
  const { end, error, untouched } = await runThere(exchange, entry, { ...judged, register }, play.dry ? 'plan' : 'run');

  const succeeded = end?.status === 'ok' || end?.status === 'changed';
  const exitCode = end?.exit_code ?? (succeeded ? (step.okExit[0] ?? 0) : NO_STATUS);
  const status =
    set('status', succeeded || !step.okExit.includes(exitCode) ? exitCode : NO_STATUS) + set('refused', untouched);
  received.message = end?.message ?? error;
  if (!step.register) return status;
  if (step.nature === 'query') {
    if (result) received.result = Promise.resolve(result);
    return status;
  }
  const formats = [result?.stdout, result?.stderr].map((text = '') => printfFormat(Buffer.from(text)));
  return request('store_result', formats) + status;
}

async function runThere(
  { play }: Exchange,
  { step, owner }: NumberedStep<Command>,
  command: Command,
  mode: 'run' | 'plan',
): Promise<{ end?: StepEnd; error?: string; untouched?: boolean }> {
  const name = step.delegate ?? '';
  const hooks = { pre: [], post: [], onFailure: [] };
  const task = {
    ...owner.task,
    ...hooks,
    handler: false,
    steps: [{ ...command, delegate: undefined, notify: [] }],
    edges: [],
  };
  let end: StepEnd | undefined;
  try {
    if (!play.options.delegate) throw new HostError('no other host can be reached from here');
    const host = await play.options.delegate(name, step.as);
    const { error, untouched } = await host.runFor(task, mode, (event) => {
      if (event.type === 'output') play.transcript.output(Buffer.from(event.text));
      if (event.type === 'notice') play.transcript.noticeOnce(event.level, event.message, owner);
      if (event.type === 'step_end') end = event;
    });
    return { end, untouched, error: error && `on ${name}: ${error}` };
  } catch (error) {
    if (!(error instanceof HostError || error instanceof SpecError)) throw error;
    // The delegate was never reached.
    return { untouched: true, error: `on ${name}: ${error.message}` };
  }
}
