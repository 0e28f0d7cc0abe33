import { outputLines, safeLine } from '../safe-text.ts';
import type { Paint, Tone } from '../style.ts';
import { pad, textWidth, truncate } from '../width.ts';
import { durationText, HOST_STATUSES, STATUS_TONES } from '../words.ts';
import type { HostProgress, Progress } from './progress.ts';

type Piece = readonly [text: string, tone?: Tone];
type Named = readonly [name: string, host: HostProgress];

const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const BAR_WIDTH = 12;
const MOST_HOST_ROWS = 16;
const LONE_HOST_OUTPUT_ROWS = 5;

/** The part of the terminal that redraws. It always fits, so that it never scrolls. */
export function panelLines(progress: Progress, size: { columns: number; rows: number }, paint: Paint): string[] {
  const now = performance.now();
  const spinner: Piece = [`${SPINNER[Math.floor(now / 100) % SPINNER.length]} `, 'cyan'];
  const hosts = [...progress.hosts];
  const [first] = hosts;
  if (!first) return [];
  const rows =
    hosts.length === 1
      ? loneHostRows(first, spinner, now, size.columns)
      : [[spinner, ...heading(progress, now)], ...hostRows(hosts, now, size)];
  return rows.slice(0, Math.max(1, size.rows - 2)).map((pieces) => fit(pieces, size.columns - 1, paint));
}

function loneHostRows([name, host]: Named, spinner: Piece, now: number, columns: number): Piece[][] {
  const activity = truncate(host.activity || 'starting', columns - textWidth(name) - 14);
  const output = outputLines(host.output).slice(-LONE_HOST_OUTPUT_ROWS);
  return [
    [spinner, [safeLine(name), 'bold'], [`  ${activity}  `], [elapsed(now - host.since), 'dim']],
    ...output.map((line): Piece[] => [[`    | ${line}`, 'dim']]),
  ];
}

function heading({ title, since, hosts }: Progress, now: number): Piece[] {
  const states = [...hosts.values()].map(({ state }) => state);
  const amount = (wanted: HostProgress['state']): number => states.filter((state) => state === wanted).length;
  const done = states.length - amount('waiting') - amount('busy');
  const filled = Math.floor((BAR_WIDTH * done) / states.length);
  const outcomes = HOST_STATUSES.toReversed().filter((status) => amount(status) > 0);
  return [
    [truncate(title, 24), 'bold'],
    [` ${'█'.repeat(filled)}`, 'cyan'],
    ['░'.repeat(BAR_WIDTH - filled), 'dim'],
    [` ${done}/${states.length} `],
    [elapsed(now - since), 'dim'],
    ...outcomes.map((status): Piece => [`  ${amount(status)} ${status}`, STATUS_TONES[status]]),
  ];
}

/** Where not all fit, those that have been at one step the longest are the ones to watch. */
function hostRows(hosts: readonly Named[], now: number, size: { columns: number; rows: number }): Piece[][] {
  const busy = hosts.filter(([, { state }]) => state === 'busy');
  const room = Math.max(0, Math.min(MOST_HOST_ROWS, size.rows - 4));
  const shown =
    busy.length > room
      ? busy
          .toSorted(([, left], [, right]) => +left.betweenSteps - +right.betweenSteps || left.since - right.since)
          .slice(0, room)
      : busy;
  const nameWidth = hosts.reduce((width, [name]) => Math.min(24, Math.max(width, name.length)), 0);
  const widest = Math.max(0, ...shown.map(([, { activity }]) => textWidth(activity)));
  const activityWidth = Math.min(widest, Math.floor((size.columns - nameWidth - 12) * 0.6));
  const rows = shown.map(([name, { since, activity, output }]): Piece[] => [
    [`  ${pad(truncate(safeLine(name), nameWidth), nameWidth)}`, 'bold'],
    [` ${elapsed(now - since).padStart(6)}  `, 'dim'],
    [pad(truncate(activity, activityWidth), activityWidth)],
    [`  ${outputLines(output.trimEnd()).at(-1) ?? ''}`, 'dim'],
  ]);
  const waiting = hosts.filter(([, { state }]) => state === 'waiting').length;
  const rest = [busy.length > room && `${busy.length - room} more running`, waiting > 0 && `${waiting} waiting`];
  return rest.some(Boolean) ? [...rows, [[`  … ${rest.filter(Boolean).join(', ')}`, 'dim']]] : rows;
}

function elapsed(milliseconds: number): string {
  return milliseconds < 59_000 ? `${(milliseconds / 1000).toFixed(1)}s` : durationText(milliseconds);
}

function fit(pieces: readonly Piece[], columns: number, paint: Paint): string {
  let room = columns;
  const painted = pieces.map(([whole, tone]) => {
    const text = truncate(whole.replaceAll('\t', ' '), room);
    room -= textWidth(text);
    return tone ? paint(tone, text) : text;
  });
  return painted.join('');
}
