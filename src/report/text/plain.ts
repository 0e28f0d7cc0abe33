import type { RunEvent, Subscriber } from '../../model/events.ts';
import { outputLines, safeLine } from '../safe-text.ts';
import type { Tone } from '../style.ts';
import { pad } from '../width.ts';
import { durationText, hostsText, runTitle, STATUS_TONES, stepTitle } from '../words.ts';
import { detailLines, isNotable, linesText, noticeLines, type StepEndEvent, type TextOptions } from '../details.ts';
import { LineFeed } from './line-feed.ts';
import { summaryLines } from './summary.ts';

const WIDEST_HOST_COLUMN = 24;

/** For pipes and logs: each line says when, on which host and in which task, so that grep finds it. */
export function plainReporter({ write, paint, verbose }: TextOptions): Subscriber {
  const feeds = new Map<string, LineFeed>();
  const announced = new Set<string>();
  let title = '';
  let hostWidth = 0;

  const print = (event: { time: string; host?: string; task?: string }, lines: readonly string[]): void => {
    if (lines.length === 0) return;
    const host = event.host === undefined ? '' : `${paint('bold', pad(safeLine(event.host), hostWidth))} `;
    const task = event.task === undefined ? '' : `[${safeLine(event.task)}] `;
    write(linesText(lines, `${paint('dim', new Date(event.time).toTimeString().slice(0, 8))} ${host}${task}`));
  };
  const word = (tone: Tone, text: string): string => paint(tone, text.padEnd(7));
  const note = (text: string | undefined): string => (text ? ` ${paint('dim', `(${safeLine(text)})`)}` : '');
  const quoted = (lines: readonly string[]): string[] => lines.map((line) => `  ${paint('dim', '|')} ${line}`);

  const endStep = (end: StepEndEvent): void => {
    print(end, quoted(feeds.get(stepKey(end))?.end() ?? []));
    feeds.delete(stepKey(end));
    const ran = announced.delete(stepKey(end));
    if (!verbose && !ran && !isNotable(end)) return;
    const remark = note(ran ? durationText(end.duration_ms) : end.reason?.text);
    const details = detailLines(end, paint).map((line) => `  ${line}`);
    print(end, [`${word(STATUS_TONES[end.status], end.status)} ${stepTitle(end.step)}${remark}`, ...details]);
  };

  return (event: RunEvent): void => {
    if (event.type === 'run_start') {
      title = runTitle(event);
      hostWidth = event.hosts.reduce((width, host) => Math.min(WIDEST_HOST_COLUMN, Math.max(width, host.length)), 0);
    } else if (event.type === 'play_start' && event.name !== undefined) {
      print(event, [`play ${paint('bold', safeLine(event.name))} on ${hostsText(event.hosts, 8)}`]);
    } else if (event.type === 'step_start' && (verbose || event.step.nature !== 'query')) {
      announced.add(stepKey(event));
      print(event, [`${word('dim', 'run')} ${stepTitle(event.step)}${note(event.reason?.text)}`]);
    } else if (event.type === 'output' && (verbose || event.step.nature !== 'query')) {
      const feed = feeds.get(stepKey(event)) ?? new LineFeed();
      feeds.set(stepKey(event), feed);
      print(event, quoted(feed.add(event.text)));
    } else if (event.type === 'step_end') endStep(event);
    else if (event.type === 'notice') print(event, noticeLines(event, paint));
    else if (event.type === 'host_end' && event.status === 'unreachable') {
      const [first = '', ...rest] = outputLines(event.error ?? '');
      print(event, [`${paint('red', 'unreachable')} ${first}`, ...rest]);
    } else if (event.type === 'run_end') write(linesText(['', ...summaryLines(event, title, paint)]));
  };
}

function stepKey({ host, step }: Pick<StepEndEvent, 'host' | 'step'>): string {
  return `${step.id} ${host}`;
}
