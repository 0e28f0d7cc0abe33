import type { Command } from '../../model/task.ts';
import type { NumberedStep } from '../program/numbering.ts';
import { explainerOf, type PlayState, type Received } from './context.ts';

/** The diff of a step that differs, from what its preview read on the host. */
export async function describeChange(
  play: PlayState,
  { step, owner }: NumberedStep<Command>,
  received: Received,
): Promise<string | undefined> {
  const reads = received.reads.filter((read) => read !== undefined);
  if (reads.length !== step.work.preview?.reads.length || step.sensitive) return undefined;
  const secret =
    explainerOf(play, owner).hidesOldSecret() || reads.some((read) => play.secrets.occurIn(read.toString()));
  const diff = secret ? undefined : await step.work.preview.describe(reads);
  return diff !== undefined && play.secrets.occurIn(diff) ? undefined : diff;
}
