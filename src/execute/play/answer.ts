import type { Command, Deferred } from '../../model/task.ts';
import { placeText, SpecError } from '../../model/problem.ts';
import { cachedCommands, type NumberedStep, type NumberedTask } from '../program/numbering.ts';
import { QUESTIONS, set, type Question } from '../protocol.ts';
import { protocolError } from '../runner/frames.ts';
import { isGuarded } from '../state/stored.ts';
import { remoteAct, remoteCheck } from './delegate.ts';
import { commandById, stepById, explainerOf, type Exchange, type PlayState } from './context.ts';
import { holdContents } from './transfer.ts';

type Reply = (exchange: Exchange, id: string, status: string) => string | Promise<string>;

const replies: Readonly<Record<Question, Reply>> = {
  content: ({ foreseen }) => holdContents(foreseen.splice(0)),
  contested: ({ play }) => refuseClash(play),
  adoptable: ({ play }) => adoptable(play),
  step: (exchange, id) => renderStep(exchange, stepById(exchange.play, id)),
  collected: (exchange, _id, status) => collected(exchange, status),
  'remote-check': (exchange, id) => remoteCheck(exchange, commandById(exchange.play, id)),
  'remote-act': (exchange, id) => remoteAct(exchange, commandById(exchange.play, id)),
};

/** The runner waits for code that only the controller can give. Each of these is one round trip. */
export async function answer(exchange: Exchange, text: string): Promise<void> {
  const [word, id = '', status = ''] = text.split(' ');
  const question = QUESTIONS.find((known) => known === word);
  if (!question) throw protocolError('a question that urk does not know');
  exchange.runner.answer(await replies[question](exchange, id, status));
}

export function clashMessage(task: string, source: string): string {
  return (
    `this host has a task "${task}" from ${source}, and this run would overwrite its cache. ` +
    'Give one of the playbooks a `namespace`, or pass --take-over if the task has only moved to another file.'
  );
}

/** Stops before any change, where the markers already show that another file's task would break. */
function refuseClash(play: PlayState): string {
  const clashes = (owner: NumberedTask): boolean => {
    const stored = play.stored?.get(owner.task.name);
    if (owner.role !== 'run' || !stored?.source || stored.source === owner.task.source) return false;
    return cachedCommands(owner).some(({ step }) => !isGuarded(step) && stored.steps.get(step.hash)?.state !== 'done');
  };
  const name = play.numbering.tasks.find(clashes)?.task.name;
  if (name === undefined) return ':';
  play.error = clashMessage(name, play.stored?.get(name)?.source ?? '');
  return set('halt', 'trouble');
}

async function collected({ received }: Exchange, status: string): Promise<string> {
  const problem = await received.collected;
  if (status !== '0' || problem === undefined) return ':';
  received.message = problem;
  return set('status', 125);
}

function renderStep({ play, program }: Exchange, entry: NumberedStep): string {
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
  if (entry.resolved) {
    explainerOf(play, owner).reconsider();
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
  const refused = play.numbering.tasks.flatMap(cachedCommands).filter((entry) => lacksResult(play, entry));
  return refused.map((entry) => refuse(play, entry, CANNOT_ADOPT)).at(-1) ?? ':';
}

const CANNOT_ADOPT =
  'cannot adopt a command whose result is needed. Leave its task out with --only, or get the value with a `probe`.';

/** Adopting could only invent this command's result. */
function lacksResult(play: PlayState, { step, owner, cached }: NumberedStep<Command>): boolean {
  const done = play.stored?.get(owner.task.name)?.steps.get(step.hash)?.state === 'done';
  return cached && owner.role === 'run' && step.register !== undefined && !done;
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
