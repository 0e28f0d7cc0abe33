import type { RunEvent } from '../model/events.ts';
import { placeText } from '../model/problem.ts';
import { outputLines, safeLine, safeText } from './safe-text.ts';
import type { Paint, Tone } from './style.ts';

export type StepEndEvent = Extract<RunEvent, { type: 'step_end' }>;

export interface TextOptions {
  readonly write: (text: string) => void;
  readonly paint: Paint;
  readonly verbose: boolean;
}

const FAILURE_LINES = 20;

export function hasFailed({ status }: Pick<StepEndEvent, 'status'>): boolean {
  return status === 'failed' || status === 'unknown';
}

/** An unchanged step is worth a line only if it has something to say. */
export function isNotable({ status, message }: Pick<StepEndEvent, 'status' | 'message'>): boolean {
  return status !== 'ok' || message !== undefined;
}

/** What goes under a step's line: its message, its diff and, for a failure, its place, exit code and last output. */
export function detailLines(end: StepEndEvent, paint: Paint): string[] {
  const message = outputLines(end.message ?? '');
  const diff = diffLines(end.diff ?? '').map(({ text, tone }) => (tone ? paint(tone, text) : text));
  if (!hasFailed(end)) return [...message, ...diff];
  const output = outputLines(end.output ?? '').slice(-FAILURE_LINES);
  return [
    ...message.map((line) => paint('red', line)),
    `at ${safeLine(placeText(end.step))}${end.exit_code === undefined ? '' : `, exit code ${end.exit_code}`}`,
    ...diff,
    ...output.map((line) => `${paint('red', '|')} ${line}`),
  ];
}

export function diffLines(diff: string): { text: string; tone?: Tone }[] {
  if (diff === '') return [];
  const lines = safeText(diff).replace(/\n$/, '').split('\n');
  const firstHunk = lines.findIndex((line) => line.startsWith('@@'));
  return lines.map((text, index) => {
    if (index < firstHunk) return { text, tone: 'dim' };
    if (text.startsWith('@@')) return { text, tone: 'cyan' };
    if (text.startsWith('+')) return { text, tone: 'green' };
    return { text, tone: text.startsWith('-') ? 'red' : undefined };
  });
}

export function noticeLines({ level, message }: Extract<RunEvent, { type: 'notice' }>, paint: Paint): string[] {
  const [first = '', ...rest] = outputLines(message);
  const label = level === 'warning' ? paint('yellow', 'warning:') : paint('cyan', 'note:');
  return [`${label} ${first}`, ...rest.map((line) => `  ${line}`)];
}

export function linesText(lines: readonly string[], prefix = ''): string {
  return lines.length === 0 ? '' : `${prefix}${lines.join(`\n${prefix}`)}\n`;
}
