import { changedBy, isSkipped, type NumberedTask } from '../program/numbering.ts';
import type { TaskFrame } from '../protocol.ts';
import { firstWord, protocolError, type Frame } from '../runner/frames.ts';
import { readStored } from '../state/stored.ts';
import { answer, clashMessage } from './answer.ts';
import {
  commandById,
  stepById,
  explainerOf,
  taskByNumber,
  type Exchange,
  type FrameListener,
  type PlayState,
} from './context.ts';
import { stepFrames } from './step-frames.ts';

/** Follows what the runner says during a play. */
export function listen(exchange: Exchange, message: Frame | Buffer): void | Promise<void> {
  const { play, received } = exchange;
  if (Buffer.isBuffer(message))
    return received.guardOutput ? received.guardOutput.write(message) : play.transcript.output(message);
  const listener = listeners.get(message.verb);
  if (!listener) throw protocolError('a frame that has no place in a play');
  return listener(exchange, message.text);
}

const taskFrames: Readonly<Record<TaskFrame, FrameListener>> = {
  async list({ play, runner }) {
    const stored = await readStored(runner);
    play.stored ??= stored;
  },
  task({ play }, number) {
    const owner = taskByNumber(play, number);
    if (play.current !== owner) play.transcript.task(owner);
    play.current = owner;
  },
  foreign({ play }, text) {
    const [number, whose] = firstWord(text);
    play.foreign.set(taskByNumber(play, number), whose);
  },
  changing({ play }, id) {
    const { step, owner, cached } = stepById(play, id);
    if (cached) play.changes.push({ task: owner.task.name, claims: changedBy(step) });
    if (step.rerun !== 'always') for (const name of step.notify ?? []) play.notified.add(name);
  },
  notice({ play }, text) {
    const [level, message] = firstWord(text);
    play.transcript.noticeOnce(level === 'info' ? level : 'warning', message, play.current);
  },
  broke({ play }, id) {
    const entry = stepById(play, id);
    explainerOf(play, entry.owner).brokeAt ??= entry;
    // The markers are about to go, and the task may not get to its end.
    if (entry.owner.steps.every(({ step }) => step.type === 'command')) reportRemoved(play, `${entry.owner.number}`);
  },
  woke({ play }, text) {
    const [number, reason] = firstWord(text);
    explainerOf(play, taskByNumber(play, number)).woken ??= reason;
  },
  finished({ play }, number) {
    const owner = taskByNumber(play, number);
    const rendered = owner.steps.every(({ step, resolved }) => step.type === 'command' || resolved);
    if (rendered && !isSkipped(owner)) reportRemoved(play, number);
    if (owner.task.handler) rearm(play, owner);
    else owner.finished = true;
  },
  unfinished({ play }, id) {
    const { step, owner } = commandById(play, id);
    const message =
      `the guard of "${step.label}" says that it is done, but its last attempt never finished. ` +
      'Undo what the guard sees to run it again, or accept it with `urk cache adopt`.';
    play.transcript.notice('warning', message, owner);
  },
  undone({ play }, text) {
    const [id, drifts] = firstWord(text);
    const { step, owner } = commandById(play, id);
    const message = `a later command undid "${step.label}" (${drifts.split('\n').join('; ')}), so the next apply will change it again`;
    play.transcript.notice('warning', message, owner);
  },
  clash({ play }, text) {
    play.error ??= clashMessage(...firstWord(text));
  },
  trouble({ play }, text) {
    play.error ??= text;
  },
  stopped({ play }) {
    play.stopped = true;
  },
  waiting({ play }, holder) {
    play.transcript.notice('info', `waiting for the lock, which is held by ${holder}`);
  },
  busy({ play }, holder) {
    play.transcript.notice('warning', `the host may be changing under this run: it is locked by ${holder}`);
  },
  ask: answer,
};

const listeners = new Map(Object.entries({ ...taskFrames, ...stepFrames }));

/** A handler may be notified again after a flush. */
function rearm(play: PlayState, owner: NumberedTask): void {
  const entries = [...owner.steps, ...Object.values(owner.hooks).flat()];
  for (const entry of entries.flatMap((written) => [written, ...(written.resolved ?? [])])) entry.over = false;
  explainerOf(play, owner).woken = undefined;
  play.current = undefined;
}

function reportRemoved(play: PlayState, number: string): void {
  const owner = taskByNumber(play, number);
  for (const { label } of explainerOf(play, owner).takeRemoved()) {
    play.transcript.notice('info', `the step "${label}" was removed; nothing that it did is undone`, owner);
  }
}
