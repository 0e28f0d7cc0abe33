import type { StepStatus } from '../../model/events.ts';
import type { Command, Result } from '../../model/task.ts';
import type { NumberedStep } from '../program/numbering.ts';
import type { Runner } from '../runner/runner.ts';
import type { PlayState, Received } from './context.ts';

const LARGEST_RESULT = 16 << 20;

export interface StepEnd {
  readonly status: StepStatus;
  readonly exitCode?: number;
  /** A dry run made this query below a pending change, so the real one may get another answer. */
  readonly doubtful: boolean;
}

/** Hands a step's result on, and reports how it ended. */
export async function endStep(
  play: PlayState,
  entry: NumberedStep<Command>,
  received: Received,
  { status, exitCode, doubtful }: StepEnd,
): Promise<void> {
  const { step, owner } = entry;
  const { transcript } = play;
  entry.over = true;
  const result = await received.result;
  const usable = status !== 'pending' && !(status === 'failed' && play.dry);
  if (received.result || !usable) step.register?.accept(usable ? result : undefined);
  if (doubtful && step.register) play.doubtful.add(step.register);
  if (owner.role !== 'run') return;
  if (received.result && !result) {
    const message = `"${step.label}" printed over ${LARGEST_RESULT >> 20} MiB, too much for a result`;
    transcript.notice('warning', message, owner);
  }
  // A query's result is its answer, not its progress, and a delegate has shown the output already.
  const shown = (step.nature === 'command' || status !== 'ok') && step.delegate === undefined;
  if (result && shown && !step.register?.secret && transcript.running.has(entry)) {
    transcript.output(Buffer.from(result.stdout + result.stderr));
  }
  if (status === 'changed' && step.work.rebootSeconds !== undefined && step.delegate === undefined) {
    play.rebooting = entry;
  } else if (status === 'pending') {
    play.findings++;
    // It may just as well be broken, which only what it says can tell.
    const said = transcript.lastLine(entry) || received.message || `exit code ${exitCode}`;
    const text = `it fails until the changes above are made, or is broken: ${said}`;
    transcript.end(entry, status, { reason: { type: 'depends', text } });
  } else if (status === 'failed') {
    if (step.work.assertion && play.options.mode === 'check') play.findings++;
    else play.failed = true;
    const timeout = received.timedOut ? `timed out after ${step.timeoutSeconds} s` : undefined;
    const message = received.problem ?? timeout ?? received.message ?? (await received.transfer?.done);
    transcript.end(entry, status, { exitCode, message });
  } else {
    transcript.end(entry, status, { exitCode, message: exitCode === undefined ? undefined : step.work.message });
  }
}

export async function readResult({ data }: Runner): Promise<Result | undefined> {
  const parts = await Promise.all([data.read(LARGEST_RESULT), data.read(LARGEST_RESULT), data.read(16)]);
  const [stdout, stderr, status] = parts.map((part) => part?.toString());
  return stdout === undefined || stderr === undefined ? undefined : { stdout, stderr, exitCode: Number(status) };
}
