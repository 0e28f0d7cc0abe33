import type { StepStatus } from '../../model/events.ts';
import { safeLine } from '../safe-text.ts';
import type { Paint } from '../style.ts';
import type { StepEndEvent } from '../details.ts';
import { STATUS_TONES, stepTitle } from '../words.ts';

export const DETAIL_INDENT = '    ';

/** The status is a word, so that it reads without colours. */
export function stepLine({ status, step, reason }: StepEndEvent, paint: Paint): string {
  const why = reason ? paint('dim', `  (${safeLine(reason.text)})`) : '';
  return `  ${statusWord(status, paint)} ${stepTitle(step)}${why}`;
}

function statusWord(status: StepStatus, paint: Paint): string {
  return paint(STATUS_TONES[status], status.padEnd(7));
}
