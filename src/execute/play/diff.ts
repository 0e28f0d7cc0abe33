import type { Command } from '../../model/task.ts';
import type { NumberedStep } from '../program/numbering.ts';
import type { PlayState, Received } from './context.ts';
import { breaksUpSecret, hideCredentials, withoutOldLines } from './diff-lines.ts';
import { mayMeetOldSecret } from './old-secrets.ts';

const HIDDEN = 'the diff is hidden, as it may hold a secret';
const OLD_LINES_HIDDEN = 'the old lines are hidden, as they may hold a secret';
const PRIVATE_KEY = /-----BEGIN [A-Z ]*PRIVATE KEY/;

/** The diff of a step that differs, from what its preview read on the host. It shows no secret, and says what it hides. */
export async function describeChange(
  play: PlayState,
  entry: NumberedStep<Command>,
  received: Received,
): Promise<string | undefined> {
  const { secrets } = play;
  const { preview } = entry.step.work;
  const reads = received.reads.filter((read) => read !== undefined);
  if (reads.length !== preview?.reads.length) return undefined;
  const diff = await preview.describe(reads);
  if (diff === undefined) return undefined;

  const hostText = reads.join('\n');
  const masked = secrets.mask(diff);
  const hidesOldLines = mayMeetOldSecret(play, entry) || PRIVATE_KEY.test(hostText);
  // An edit's new lines are made from the host's, so they can hold what those do.
  if (hidesOldLines && (!preview.wholeText || PRIVATE_KEY.test(masked))) return HIDDEN;
  if (!preview.wholeText && breaksUpSecret(masked)) return HIDDEN;
  const shown = hidesOldLines ? withoutOldLines(masked) : hideCredentials(masked);
  const fileLines = shown.split('\n').filter((line, index) => index > 1 && !line.startsWith('@@'));
  const meetsSecret = hidesOldLines || secrets.occurIn(hostText);
  if (meetsSecret && fileLines.some((line) => secrets.fragmentOccursIn(line.slice(1)))) return HIDDEN;
  return hidesOldLines && shown !== masked ? `${shown}\n${OLD_LINES_HIDDEN}` : shown;
}
