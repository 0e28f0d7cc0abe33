import type { Command } from '../../model/task.ts';
import type { NumberedStep } from '../program/numbering.ts';
import type { StepFrame } from '../protocol.ts';
import { firstWord, protocolError } from '../runner/frames.ts';
import { describeChange } from './diff.ts';
import { commandById, explainerOf, type FrameListener, type PlayState } from './context.ts';
import { guardBegins, guardEnded } from './guards.ts';
import { shownDrifts } from './old-secrets.ts';
import { endStep, readResult } from './step-end.ts';
import { Transfer } from './transfer.ts';

const LARGEST_READ = 16 << 20;
const STATUSES = ['ok', 'changed', 'pending', 'adopted', 'failed'] as const;

/** Data is taken in the background: the step is still running, and its other frames must get through. */
export const stepFrames: Readonly<Record<StepFrame, FrameListener>> = {
  async start(exchange, text) {
    const { play, received } = exchange;
    const [entry, why, drifts] = parseDue(play, text);
    exchange.received = { reads: [] };
    if (entry.owner.role !== 'run') return;
    const diff = play.options.diff ? (received.diff ?? (await describeChange(play, entry, received))) : undefined;
    play.transcript.start(entry, explainerOf(play, entry.owner).reason(entry, why, drifts), diff);
  },
  async due(exchange, text) {
    const { play, received } = exchange;
    const [entry, why, drifts] = parseDue(play, text);
    exchange.received = { reads: [] };
    entry.over = true;
    entry.step.register?.accept(undefined);
    if (!isRoutine(play, entry)) play.findings++;
    const reason = explainerOf(play, entry.owner).reason(entry, why, drifts);
    const diff = why === 'doubt' ? undefined : (received.diff ?? (await describeChange(play, entry, received)));
    play.transcript.end(entry, 'pending', { reason, diff });
  },
  async end(exchange, text) {
    const [id = '', word, exitCode, doubtful] = text.split(' ');
    const status = STATUSES.find((known) => known === word);
    if (!status) throw protocolError('a status that urk does not know');
    const { play, received } = exchange;
    exchange.received = { reads: [] };
    await endStep(play, commandById(play, id), received, {
      status,
      exitCode: exitCode ? Number(exitCode) : undefined,
      doubtful: Boolean(doubtful),
    });
  },
  guard: guardBegins,
  guarded: guardEnded,
  problem({ received }, text) {
    received.problem = text.trim().split('\n').join('; ');
  },
  persists({ play, received }, text) {
    const [id, drifts] = firstWord(text);
    const entry = commandById(play, id);
    const found = shownDrifts(play, entry, drifts).trim().split('\n').join('; ');
    if (!entry.step.ownKind) return void (received.problem = `its check still fails after the change: ${found}`);
    const message = `the check of "${entry.step.label}" still fails after its change, so it will change on every apply: ${found}`;
    play.transcript.notice('warning', message, entry.owner);
  },
  untouched({ play }) {
    play.untouched = true;
  },
  async retry(exchange, text) {
    const { play, received } = exchange;
    const [id = '', attempt, exitCode] = text.split(' ');
    const { step, owner } = commandById(play, id);
    const result = await received.result;
    if (result && !step.register?.secret) play.transcript.output(Buffer.from(result.stdout + result.stderr));
    const cause = received.timedOut ? 'timed out' : `exited with ${exitCode}`;
    play.transcript.notice('info', `"${step.label}" ${cause}; retry ${attempt} of ${step.retries}`, owner);
    exchange.received = { reads: [] };
  },
  timeout({ received }) {
    received.timedOut = true;
  },
  async read({ runner, received }) {
    received.reads.push(await runner.data.read(LARGEST_READ));
  },
  result({ runner, received }) {
    received.result = readResult(runner).catch(() => undefined);
  },
  collect({ play, runner, received }, id) {
    const { collect } = commandById(play, id).step.work;
    if (!collect) throw protocolError('data that no step asked for');
    received.collected = runner.data
      .consume((output) => collect(output, play.dry))
      .then(
        () => undefined,
        (error: unknown) => (error instanceof Error ? error.message : String(error)),
      );
  },
  foreseen({ play, foreseen }, id) {
    foreseen.push(commandById(play, id));
  },
  pull({ play, runner, received }, id) {
    const { content } = commandById(play, id).step.work;
    if (!content) throw protocolError('a request for content that no step has');
    received.transfer = new Transfer(runner, content);
  },
  abandon({ received }) {
    if (received.transfer) received.transfer.abandoned = true;
  },
};

function parseDue(play: PlayState, text: string): [entry: NumberedStep<Command>, why: string, drifts: string] {
  const [id, rest] = firstWord(text);
  const [entry, [why, drifts]] = [commandById(play, id), firstWord(rest)];
  return [entry, why, why === 'doubt' ? drifts : shownDrifts(play, entry, drifts)];
}

/** `urk check` does not count what runs on every apply, nor a handler that only such steps notify. */
function isRoutine(play: PlayState, { step, owner }: NumberedStep<Command>): boolean {
  if (step.rerun === 'always') return true;
  const { woken, stored } = explainerOf(play, owner);
  const onlyNotified = owner.task.handler === true && !stored?.pending && woken?.startsWith('notified') === true;
  return onlyNotified && !play.notified.has(owner.task.name);
}
