import type { RunEvent, Subscriber } from '../../model/events.ts';
import { outputLines, safeLine } from '../safe-text.ts';
import {
  detailLines,
  hasFailed,
  isNotable,
  linesText,
  noticeLines,
  type StepEndEvent,
  type TextOptions,
} from '../details.ts';
import { durationText } from '../words.ts';
import { DETAIL_INDENT, stepLine } from './step-line.ts';

const OUTPUT_LENGTH = 4096;
const OUTPUT_LINES = 10;
const NOTABLE_MS = 500;

/** The scroll-back of a run on one host: under each task, the steps that did something and the end of their output. */
export function oneHostLog({ write, paint }: TextOptions): Subscriber {
  let task: string | undefined;
  let output = '';

  const enter = (name: string | undefined): void => {
    if (name !== undefined && name !== task) write(`${paint('bold', safeLine(name))}\n`);
    task = name;
  };
  const lastOutput = (end: StepEndEvent): string[] => {
    if (hasFailed(end) || end.step.nature !== 'command') return [];
    const lines = outputLines(output);
    const cut = lines.length > OUTPUT_LINES || output.length === OUTPUT_LENGTH;
    const shown = [...(cut ? ['… (-v shows all)'] : []), ...lines.slice(-OUTPUT_LINES)];
    return shown.map((line) => `${paint('dim', '|')} ${line}`);
  };

  return (event: RunEvent): void => {
    if (event.type === 'output') output = (output + event.text.slice(-OUTPUT_LENGTH)).slice(-OUTPUT_LENGTH);
    else if (event.type === 'notice') {
      enter(event.task);
      write(linesText(noticeLines(event, paint), event.task === undefined ? '' : '  '));
    } else if (event.type === 'step_end') {
      const slow = event.duration_ms >= NOTABLE_MS;
      if (isNotable(event)) {
        enter(event.task);
        const time = slow ? paint('dim', `  ${durationText(event.duration_ms)}`) : '';
        const details = [...lastOutput(event), ...detailLines(event, paint)];
        write(`${stepLine(event, paint)}${time}\n${linesText(details, DETAIL_INDENT)}`);
      }
      output = '';
    }
  };
}
