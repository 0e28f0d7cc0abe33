import { placeText, SpecError } from '../../model/problem.ts';
import type { Command, Deferred } from '../../model/task.ts';
import { cachedCommands, type NumberedStep } from '../program/numbering.ts';
import { set } from '../requests.ts';
import { protocolError } from '../runner/frames.ts';
import { explainerOf, type Exchange, type PlayState } from './context.ts';
import { findAddresses } from './delegate.ts';

const CANNOT_ADOPT =
  'cannot adopt a command whose result is needed. Leave its task out with --only, or get the value with a `probe`.';

/** The code for a deferred step whose turn has come. */
export async function renderStep(exchange: Exchange, entry: NumberedStep): Promise<string> {
  const { play, program } = exchange;
  const { step, owner, hook } = entry;
  if (step.type !== 'deferred') throw protocolError('a request to render a step twice');
  try {
    entry.resolved ??= step.resolve()?.map((command) => play.numbering.add(command, owner, hook));
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    if (owner.role !== 'run') return withhold(step);
    play.invalid = true;
    return refuse(play, entry, error.problems.map(problemText).join('\n'));
  }
  if (!entry.resolved) return unrendered(exchange, entry, step, 'it uses a result that is not there yet');
  explainerOf(play, owner).reconsider();
  const refused = play.options.mode === 'adopt' && entry.resolved.find((added) => lacksResult(play, added));
  if (refused) return refuse(play, refused, CANNOT_ADOPT);
  await findAddresses(play, entry.resolved);
  const code = program.resolved(owner, entry.resolved);
  if (![...play.doubtful].some(({ name }) => step.results?.includes(name) ?? true)) return code;
  if (entry.resolved.length > 0) return set('doubting', 1) + code + set('doubting', '');
  if (step.nature === 'query') return withhold(step);
  return unrendered(exchange, entry, step, 'it may run, since the changes above may alter a result that it uses');
}

function unrendered({ play, program }: Exchange, entry: NumberedStep, step: Deferred, why: string): string {
  withhold(step);
  if (entry.owner.role !== 'run') return ':';
  if (!play.dry) return refuse(play, entry, 'a result that it uses is missing: select the task that registers it, too');
  entry.over = true;
  play.findings++;
  if (step.rerun === 'never' && explainerOf(play, entry.owner).hasUnmatchedOnce()) {
    const message = `the once-only step "${step.label}" runs again if a result that it uses changes, unless it has an \`id\``;
    play.transcript.noticeOnce('warning', message, entry.owner);
  }
  play.transcript.end(entry, 'pending', { reason: { type: 'depends', text: why } });
  return entry.cached ? program.assumeChange(entry) : program.assumeNotified(entry);
}

/** Refuses before anything is written: with one command left out, the next apply would run all those below it. */
export function refuseUnadoptable(play: PlayState): string {
  const refused = play.numbering.tasks.flatMap(cachedCommands).filter((entry) => lacksResult(play, entry));
  return refused.map((entry) => refuse(play, entry, CANNOT_ADOPT)).at(-1) ?? ':';
}

/** Adopting could only invent this command's result. */
function lacksResult(play: PlayState, { step, owner, cached }: NumberedStep<Command>): boolean {
  const done = explainerOf(play, owner).stored?.steps.get(step.hash)?.state === 'done';
  return cached && owner.role === 'run' && !owner.task.handler && step.register !== undefined && !done;
}

function refuse(play: PlayState, entry: NumberedStep, message: string): string {
  entry.over = play.failed = true;
  play.transcript.end(entry, 'failed', { message });
  return set('halt', 'failed');
}

function withhold(step: Deferred): string {
  step.withhold?.();
  return ':';
}

function problemText({ place, message, suggestion }: SpecError['problems'][number]): string {
  return [place && `${placeText(place)}:`, message, suggestion && `(${suggestion})`].filter(Boolean).join(' ');
}
