import { createHash, type Hash } from 'node:crypto';
import type { RunEvent, Subscriber } from '../../model/events.ts';
import { Clip } from '../clip.ts';
import { outputLines, safeLine } from '../safe-text.ts';
import { hostsText } from '../words.ts';
import { hasFailed, linesText, noticeLines, type StepEndEvent, type TextOptions } from '../details.ts';
import { LineFeed } from './line-feed.ts';
import { summaryLines } from './summary.ts';

const HEAD_LENGTH = 256 * 1024;
const TAIL_LENGTH = 16 * 1024;

/** For `urk run`: the output of one host as it comes, or else each distinct output once, the most common first. */
export function foldedReporter({ write, paint }: TextOptions): Subscriber {
  const running = new Map<string, { clip: Clip; hash: Hash }>();
  const groups = new Map<string, { hosts: string[]; text: string; ending: string }>();
  let order = new Map<string, number>();
  let feed: LineFeed | undefined;

  const heading = (hosts: readonly string[], ending: string): string => {
    const amount = hosts.length > 1 ? ` (${hosts.length} hosts)` : '';
    return `${paint('bold', `== ${hostsText(hosts)}${amount}`)}${ending && paint('red', `: ${ending}`)}\n`;
  };
  const capture = (host: string): { clip: Clip; hash: Hash } => {
    const captured = running.get(host) ?? { clip: new Clip(HEAD_LENGTH, TAIL_LENGTH), hash: createHash('sha256') };
    running.set(host, captured);
    return captured;
  };
  const fold = (end: StepEndEvent): void => {
    const { clip, hash } = capture(end.host);
    const ending = endingText(end);
    const key = hash.digest('hex') + ending;
    const group = groups.get(key) ?? { hosts: [], text: clip.text(), ending };
    group.hosts.push(end.host);
    groups.set(key, group);
    running.delete(end.host);
  };

  return (event: RunEvent): void => {
    if (event.type === 'run_start') {
      order = new Map(event.hosts.map((host, index) => [host, index]));
      if (order.size === 1) feed = new LineFeed();
    } else if (event.type === 'step_start' && feed) write(heading([event.host], ''));
    else if (event.type === 'output' && feed) write(linesText(feed.add(event.text)));
    else if (event.type === 'output') {
      capture(event.host).clip.add(event.text);
      capture(event.host).hash.update(event.text);
    } else if (event.type === 'step_end' && feed) {
      write(linesText(feed.end()) + (hasFailed(event) ? heading([event.host], endingText(event)) : ''));
    } else if (event.type === 'step_end') fold(event);
    else if (event.type === 'notice')
      write(linesText(noticeLines(event, paint), event.host && `${safeLine(event.host)} `));
    else if (event.type === 'run_end') {
      const rank = (host = ''): number => order.get(host) ?? 0;
      const sorted = [...groups.values()];
      for (const { hosts } of sorted) hosts.sort((left, right) => rank(left) - rank(right));
      sorted.sort(
        (left, right) => right.hosts.length - left.hosts.length || rank(left.hosts[0]) - rank(right.hosts[0]),
      );
      for (const { hosts, text, ending } of sorted) write(heading(hosts, ending) + linesText(outputLines(text)));
      write(linesText(['', ...summaryLines(event, 'run', paint)]));
    }
  };
}

function endingText(end: StepEndEvent): string {
  if (!hasFailed(end)) return '';
  return safeLine(end.message ?? (end.exit_code === undefined ? end.status : `exit code ${end.exit_code}`));
}
