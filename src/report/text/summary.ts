import type { HostSummary, RunEvent } from '../../model/events.ts';
import { outputLines } from '../safe-text.ts';
import type { Paint } from '../style.ts';
import { countsText, durationText, HOST_STATUSES, hostsText, plural, STATUS_TONES } from '../words.ts';

const STATUS_WIDTH = 12;
/** Hosts that need attention are all named. */
const MOST_HEALTHY_NAMES = 5;

/** Hosts by outcome; those with the same counts and the same error share a line. */
export function summaryLines(end: Extract<RunEvent, { type: 'run_end' }>, title: string, paint: Paint): string[] {
  const totals: string[] = [];
  const lines = HOST_STATUSES.flatMap((status) => {
    const hosts = end.hosts.filter((host) => host.status === status);
    if (hosts.length > 0) totals.push(paint(STATUS_TONES[status], `${hosts.length} ${status}`));
    return alike(hosts).flatMap(({ names, summary }) => {
      const most = status === 'ok' || status === 'changed' ? MOST_HEALTHY_NAMES : Infinity;
      const counts = countsText(summary.counts);
      const label = paint(STATUS_TONES[status], status.padEnd(STATUS_WIDTH));
      return [
        `  ${label}${hostsText(names, most)}${counts && paint('dim', `  (${counts})`)}`,
        ...outputLines(summary.error ?? '').map((line) => `  ${' '.repeat(STATUS_WIDTH)}  ${line}`),
      ];
    });
  });
  const outcome = totals.length > 0 ? `: ${totals.join(', ')}` : '';
  const heading = `${paint('bold', title)} took ${durationText(end.duration_ms)} on ${plural(end.hosts.length, 'host')}`;
  return [heading + outcome, ...lines];
}

function alike(hosts: readonly HostSummary[]): { names: string[]; summary: HostSummary }[] {
  const groups = new Map<string, { names: string[]; summary: HostSummary }>();
  for (const summary of hosts) {
    const key = `${countsText(summary.counts)}\n${summary.error}`;
    const group = groups.get(key) ?? { names: [], summary };
    group.names.push(summary.host);
    groups.set(key, group);
  }
  return [...groups.values()];
}
