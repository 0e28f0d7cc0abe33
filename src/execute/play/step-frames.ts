import type { Command, Result } from '../../model/task.ts';
import type { StepStatus } from '../../model/events.ts';
import type { Entry } from '../program/entries.ts';
import { firstWord, protocolError } from '../runner/frames.ts';
import type { Runner } from '../runner/runner.ts';
import type { Handler } from './listen.ts';
import { commandEntry, storyOf, type PlayState, type Turn } from './state.ts';
import { Transfer } from './transfer.ts';

const LARGEST_RESULT = 16 << 20;
const LARGEST_READ = 16 << 20;
const STATUSES = ['ok', 'changed', 'pending', 'adopted', 'failed'] as const;

/** Data is taken in the background: the step is still running, and its other frames must get through. */
export const stepFrames: Readonly<Record<string, Handler>> = {
  start(exchange, text) {
    const { play } = exchange;
    const [entry, why, drifts] = parseDue(play, text);
    exchange.turn = { reads: [] };
    if (entry.owner.role === 'run') play.transcript.start(entry, storyOf(play, entry.owner).reason(entry, why, drifts));
  },
  async due(exchange, text) {
    const { play, turn } = exchange;
    const [entry, why, drifts] = parseDue(play, text);
    exchange.turn = { reads: [] };
    entry.over = true;
    entry.step.register?.accept(undefined);
    if (entry.step.rerun !== 'always') play.findings++;
    const reason = storyOf(play, entry.owner).reason(entry, why, drifts);
    play.transcript.end(entry, 'pending', { reason, diff: turn.diff ?? (await describe(play, entry, turn)) });
  },
  async end(exchange, text) {
    const [id = '', word, exitCode] = text.split(' ');
    const status = STATUSES.find((known) => known === word);
    if (!status) throw protocolError('a status that urk does not know');
    const { play, turn } = exchange;
    exchange.turn = { reads: [] };
    await endStep(play, commandEntry(play, id), turn, status, exitCode === undefined ? undefined : Number(exitCode));
  },
  async retry(exchange, text) {
    const { play, turn } = exchange;
    const [id = '', attempt, exitCode] = text.split(' ');
    const { step, owner } = commandEntry(play, id);
    const result = await turn.result;
    if (result && !step.register?.secret) play.transcript.output(Buffer.from(result.stdout + result.stderr));
    const cause = turn.timedOut ? 'timed out' : `exited with ${exitCode}`;
    play.transcript.notice('info', `"${step.label}" ${cause}; retry ${attempt} of ${step.retries}`, owner);
    exchange.turn = { reads: [] };
  },
  timeout({ turn }) {
    turn.timedOut = true;
  },
  async read({ runner, turn }) {
    turn.reads.push(await runner.data.read(LARGEST_READ));
  },
  result({ runner, turn }) {
    turn.result = readResult(runner).catch(() => undefined);
  },
  collect({ play, runner, turn }, id) {
    const { collect } = commandEntry(play, id).step.work;
    if (!collect) throw protocolError('data that no step asked for');
    turn.collected = runner.data
      .consume((output) => collect(output, play.dry))
      .then(
        () => undefined,
        (error: unknown) => (error instanceof Error ? error.message : String(error)),
      );
  },
  foreseen({ play, foreseen }, id) {
    foreseen.push(commandEntry(play, id));
  },
  pull({ play, runner, turn }, id) {
    const { content } = commandEntry(play, id).step.work;
    if (!content) throw protocolError('a request for content that no step has');
    turn.transfer = new Transfer(runner, content);
  },
  abandon({ turn }) {
    if (turn.transfer) turn.transfer.abandoned = true;
  },
};

function parseDue(play: PlayState, text: string): [entry: Entry<Command>, why: string, drifts: string] {
  const [id, rest] = firstWord(text);
  return [commandEntry(play, id), ...firstWord(rest)];
}

async function endStep(
  play: PlayState,
  entry: Entry<Command>,
  turn: Turn,
  status: StepStatus,
  exitCode: number | undefined,
): Promise<void> {
  const { step, owner } = entry;
  const { transcript } = play;
  entry.over = true;
  const result = await turn.result;
  const usable = status !== 'pending' && !(status === 'failed' && play.dry);
  if (turn.result || !usable) step.register?.accept(usable ? result : undefined);
  if (owner.role !== 'run') return;
  if (turn.result && !result) {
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
    const timeout = turn.timedOut ? `timed out after ${step.timeoutSeconds} s` : undefined;
    transcript.end(entry, status, { exitCode, message: timeout ?? turn.message ?? (await turn.transfer?.done) });
  } else {
    transcript.end(entry, status, { exitCode, message: exitCode === undefined ? undefined : step.work.message });
  }
}

async function readResult({ data }: Runner): Promise<Result | undefined> {
  const parts = await Promise.all([data.read(LARGEST_RESULT), data.read(LARGEST_RESULT), data.read(16)]);
  const [stdout, stderr, status] = parts.map((part) => part?.toString());
  return stdout === undefined || stderr === undefined ? undefined : { stdout, stderr, exitCode: Number(status) };
}

async function describe(play: PlayState, { step, owner }: Entry<Command>, turn: Turn): Promise<string | undefined> {
  const reads = turn.reads.filter((read) => read !== undefined);
  if (reads.length !== step.work.preview?.reads.length || step.sensitive) return undefined;
  const secret = storyOf(play, owner).hidesOldSecret() || reads.some((read) => play.secrets.occurIn(read.toString()));
  const diff = secret ? undefined : await step.work.preview.describe(reads);
  return diff !== undefined && play.secrets.occurIn(diff) ? undefined : diff;
}
