import type { Command, Result } from '../../model/task.ts';
import type { StepStatus } from '../../model/events.ts';
import type { NumberedStep } from '../program/numbering.ts';
import type { StepFrame } from '../protocol.ts';
import { firstWord, protocolError } from '../runner/frames.ts';
import type { Runner } from '../runner/runner.ts';
import { describeChange } from './diff.ts';
import { shownDrifts } from './old-secrets.ts';
import { commandById, explainerOf, type FrameListener, type PlayState, type Received } from './context.ts';
import { Transfer } from './transfer.ts';

const LARGEST_RESULT = 16 << 20;
const LARGEST_READ = 16 << 20;
const STATUSES = ['ok', 'changed', 'pending', 'adopted', 'failed'] as const;

/** Data is taken in the background: the step is still running, and its other frames must get through. */
export const stepFrames: Readonly<Record<StepFrame, FrameListener>> = {
  start(exchange, text) {
    const { play } = exchange;
    const [entry, why, drifts] = parseDue(play, text);
    exchange.received = { reads: [] };
    if (entry.owner.role === 'run')
      play.transcript.start(entry, explainerOf(play, entry.owner).reason(entry, why, drifts));
  },
  async due(exchange, text) {
    const { play, received } = exchange;
    const [entry, why, drifts] = parseDue(play, text);
    exchange.received = { reads: [] };
    entry.over = true;
    entry.step.register?.accept(undefined);
    if (entry.step.rerun !== 'always') play.findings++;
    const reason = explainerOf(play, entry.owner).reason(entry, why, drifts);
    play.transcript.end(entry, 'pending', {
      reason,
      diff: received.diff ?? (await describeChange(play, entry, received)),
    });
  },
  async end(exchange, text) {
    const [id = '', word, exitCode] = text.split(' ');
    const status = STATUSES.find((known) => known === word);
    if (!status) throw protocolError('a status that urk does not know');
    const { play, received } = exchange;
    exchange.received = { reads: [] };
    await endStep(play, commandById(play, id), received, status, exitCode === undefined ? undefined : Number(exitCode));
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
  return [entry, why, shownDrifts(play, entry, drifts)];
}

async function endStep(
  play: PlayState,
  entry: NumberedStep<Command>,
  received: Received,
  status: StepStatus,
  exitCode: number | undefined,
): Promise<void> {
  const { step, owner } = entry;
  const { transcript } = play;
  entry.over = true;
  const result = await received.result;
  const usable = status !== 'pending' && !(status === 'failed' && play.dry);
  if (received.result || !usable) step.register?.accept(usable ? result : undefined);
  if (owner.role !== 'run') return;
  if (received.result && !result) {
    transcript.notice(
      'warning',
      `"${step.label}" printed over ${LARGEST_RESULT >> 20} MiB, too much for a result`,
      owner,
    );
  }
  // A query's result is its answer, not its progress, and a delegate has shown the output already.
  const shown = (step.nature === 'command' || status === 'failed') && step.delegate === undefined;
  if (result && shown && !step.register?.secret && transcript.running.has(entry)) {
    transcript.output(Buffer.from(result.stdout + result.stderr));
  }
  if (status === 'changed' && step.work.rebootSeconds !== undefined && step.delegate === undefined) {
    play.rebooting = entry;
  } else if (status === 'pending') {
    play.findings++;
    transcript.end(entry, status, { reason: { type: 'depends', text: 'it fails until the changes above are made' } });
  } else if (status === 'failed') {
    if (step.work.assertion && play.options.mode === 'check') play.findings++;
    else play.failed = true;
    const timeout = received.timedOut ? `timed out after ${step.timeoutSeconds} s` : undefined;
    transcript.end(entry, status, {
      exitCode,
      message: timeout ?? received.message ?? (await received.transfer?.done),
    });
  } else {
    transcript.end(entry, status, { exitCode, message: exitCode === undefined ? undefined : step.work.message });
  }
}

async function readResult({ data }: Runner): Promise<Result | undefined> {
  const parts = await Promise.all([data.read(LARGEST_RESULT), data.read(LARGEST_RESULT), data.read(16)]);
  const [stdout, stderr, status] = parts.map((part) => part?.toString());
  return stdout === undefined || stderr === undefined ? undefined : { stdout, stderr, exitCode: Number(status) };
}
