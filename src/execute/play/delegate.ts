import type { Command, Result } from '../../model/task.ts';
import { request, set } from '../protocol.ts';
import { SpecError } from '../../model/problem.ts';
import { HostError } from '../../targets/target.ts';
import type { EventBody } from '../../model/events.ts';
import { printfFormat } from '../program/bytes.ts';
import type { NumberedStep } from '../program/numbering.ts';
import type { Exchange } from './context.ts';

type StepEnd = Extract<EventBody, { type: 'step_end' }>;

/** What the runner takes for a failure that has no exit code of its own. */
const NO_STATUS = 125;

/** Asks the delegate whether the step's guard or check lets it run. */
export async function remoteCheck(exchange: Exchange, entry: NumberedStep<Command>): Promise<string> {
  const { end, error } = await runThere(exchange, entry, { ...entry.step, register: undefined }, 'plan');
  exchange.received.diff = end?.diff;
  if (end?.status === 'ok') return set('drifts', '');
  return set('drifts', end?.reason?.text.replace(/^\w+: /, '') ?? error ?? 'it differs');
}

/** Runs the step on the delegate. Its marker and its result stay on this host. */
export async function remoteAct(exchange: Exchange, entry: NumberedStep<Command>): Promise<string> {
  const { play, received } = exchange;
  const { step } = entry;
  let result: Result | undefined;
  const accept = (given: Result | undefined): void => void (result = given);
  const judged = step.nature === 'query' ? step : { ...step, creates: undefined, unless: undefined };
  const register = step.register && { ...step.register, accept };
  const { end, error } = await runThere(exchange, entry, { ...judged, register }, play.dry ? 'plan' : 'run');

  const succeeded = end?.status === 'ok' || end?.status === 'changed';
  const exitCode = end?.exit_code ?? (succeeded ? (step.okExit[0] ?? 0) : NO_STATUS);
  const status = set('status', succeeded || !step.okExit.includes(exitCode) ? exitCode : NO_STATUS);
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
): Promise<{ end?: StepEnd; error?: string }> {
  const name = step.delegate ?? '';
  const hooks = { pre: [], post: [], onFailure: [] };
  const task = { ...owner.task, ...hooks, steps: [{ ...command, delegate: undefined }], edges: [] };
  let end: StepEnd | undefined;
  try {
    if (!play.options.delegate) throw new HostError('no other host can be reached from here');
    const host = await play.options.delegate(name, step.as);
    const { error } = await host.runFor(task, mode, (event) => {
      if (event.type === 'output') play.transcript.output(Buffer.from(event.text));
      if (event.type === 'notice') play.transcript.notice(event.level, event.message, owner);
      if (event.type === 'step_end') end = event;
    });
    return { end, error: error && `on ${name}: ${error}` };
  } catch (error) {
    if (!(error instanceof HostError || error instanceof SpecError)) throw error;
    return { error: `on ${name}: ${error.message}` };
  }
}
