import type { Command, Deferred } from '../../model/task.ts';
import { placeText, SpecError } from '../../model/problem.ts';
import { cachedCommands, type Entry, type TaskEntry } from '../program/entries.ts';
import { protocolError } from '../runner/frames.ts';
import { isGuarded } from '../stored.ts';
import { remoteAct, remoteCheck } from './delegate.ts';
import { commandEntry, stepEntry, storyOf, type Exchange, type PlayState } from './state.ts';
import { holdContents } from './transfer.ts';

const FAIL = 'u_halt=failed';

/** The runner waits for code that only the controller can give. Each of these is one round trip. */
export async function answer(exchange: Exchange, text: string): Promise<void> {
  const [question = '', id = '', status = ''] = text.split(' ');
  exchange.runner.answer(await reply(exchange, question, id, status));
}

function reply(exchange: Exchange, question: string, id: string, status: string): string | Promise<string> {
  const { play } = exchange;
  switch (question) {
    case 'content':
      return holdContents(exchange.foreseen.splice(0));
    case 'vet':
      return vet(play);
    case 'adoptable':
      return adoptable(play);
    case 'step':
      return renderStep(exchange, stepEntry(play, id));
    case 'collected':
      return collected(exchange, status);
    case 'remote-check':
      return remoteCheck(exchange, commandEntry(play, id));
    case 'remote-act':
      return remoteAct(exchange, commandEntry(play, id));
    default:
      throw protocolError('a question that urk does not know');
  }
}

export function clashMessage(task: string, source: string): string {
  return (
    `this host has a task "${task}" from ${source}, and this run would overwrite its cache. ` +
    'Give one of the playbooks a `namespace`, or pass --take-over if the task has only moved to another file.'
  );
}

/** Stops before any change, where the markers already show that another file's task would break. */
function vet(play: PlayState): string {
  const clashes = (owner: TaskEntry): boolean => {
    const stored = play.stored?.get(owner.task.name);
    if (owner.role !== 'run' || !stored?.source || stored.source === owner.task.source) return false;
    return cachedCommands(owner).some(({ step }) => !isGuarded(step) && stored.steps.get(step.hash)?.state !== 'done');
  };
  const name = play.entries.tasks.find(clashes)?.task.name;
  if (name === undefined) return ':';
  play.error = clashMessage(name, play.stored?.get(name)?.source ?? '');
  return 'u_halt=trouble';
}

async function collected({ turn }: Exchange, status: string): Promise<string> {
  const problem = await turn.collected;
  if (status !== '0' || problem === undefined) return ':';
  turn.message = problem;
  return 'u_status=125';
}

function renderStep({ play, program }: Exchange, entry: Entry): string {
  const { step, owner, hook } = entry;
  if (step.type !== 'deferred') throw protocolError('a request to render a step twice');
  try {
    entry.resolved ??= step.resolve()?.map((command) => play.entries.add(command, owner, hook));
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    if (owner.role !== 'run') return withhold(step);
    play.invalid = true;
    return refuse(play, entry, error.problems.map(problemText).join('\n'));
  }
  if (entry.resolved) {
    storyOf(play, owner).reconsider();
    const refused = play.options.mode === 'adopt' && entry.resolved.find((added) => lacksResult(play, added));
    return refused ? refuse(play, refused, CANNOT_ADOPT) : program.resolved(entry.resolved);
  }
  withhold(step);
  if (owner.role !== 'run') return ':';
  if (!play.dry) return refuse(play, entry, 'a result that it uses is missing: select the task that registers it, too');
  entry.over = true;
  play.findings++;
  play.transcript.end(entry, 'pending', {
    reason: { type: 'depends', text: 'it uses a result that is not there yet' },
  });
  return entry.cached ? program.assumeChange(entry) : ':';
}

/** Refuses before anything is written: with one command left out, the next apply would run all those below it. */
function adoptable(play: PlayState): string {
  const refused = play.entries.tasks.flatMap(cachedCommands).filter((entry) => lacksResult(play, entry));
  return refused.map((entry) => refuse(play, entry, CANNOT_ADOPT)).at(-1) ?? ':';
}

const CANNOT_ADOPT =
  'cannot adopt a command whose result is needed. Leave its task out with --only, or get the value with a `probe`.';

/** Adopting could only invent this command's result. */
function lacksResult(play: PlayState, { step, owner, cached }: Entry<Command>): boolean {
  const done = play.stored?.get(owner.task.name)?.steps.get(step.hash)?.state === 'done';
  return cached && owner.role === 'run' && step.register !== undefined && !done;
}

function refuse(play: PlayState, entry: Entry, message: string): string {
  entry.over = play.failed = true;
  play.transcript.end(entry, 'failed', { message });
  return FAIL;
}

function withhold(step: Deferred): string {
  step.withhold?.();
  return ':';
}

function problemText({ place, message, suggestion }: SpecError['problems'][number]): string {
  return [place && `${placeText(place)}:`, message, suggestion && `(${suggestion})`].filter(Boolean).join(' ');
}
