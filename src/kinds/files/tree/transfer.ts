import { posix } from 'node:path';
import type { Payload } from '../../../model/work.ts';
import { textBlob } from '../../fields/index.ts';
import type { Entry } from './local-tree.ts';
import { tarPayload, type Member } from './tar.ts';

/** Sending a smaller file again costs less than the forks that would set its owner and mode in place. */
const RESEND_BYTES = 16 * 1024;

/** The mode that the manifest gives an entry: see tree.sh. */
export type WantedMode = (entry: Entry) => string;

export interface Difference {
  readonly state: string;
  readonly name: string;
  readonly mode?: number | undefined;
  readonly uid?: number | undefined;
  readonly gid?: number | undefined;
}

/** The archive that `copy_tree` unpacks. The host's report only picks among the entries; it can name no other file. */
export function treePayload(entries: readonly Entry[], wantedMode: WantedMode, report: Buffer): Payload {
  const differences = new Map(parseReport(report).map((difference) => [difference.name, difference]));
  const missing = new Set(report.length === 0 ? ['.'] : []);
  const sent = new Set<string>();
  let attributes = '';
  for (const entry of entries) {
    const difference = differences.get(entry.name);
    if (difference?.state === 'missing' || missing.has(posix.dirname(entry.name))) {
      missing.add(entry.name);
    } else if (!difference) {
      continue;
    } else if (difference.state === 'attributes' && (entry.type !== 'f' || entry.blob.size > RESEND_BYTES)) {
      attributes += `${modeInPlace(entry, wantedMode(entry), difference.mode)} ${entry.name}\n`;
      continue;
    }
    for (let name = entry.name; name !== '.' && !sent.has(name); name = posix.dirname(name)) sent.add(name);
  }
  const members = entries
    .filter(({ name }) => sent.has(name))
    .map((entry) => memberOf(entry, wantedMode(entry), differences.get(entry.name)));
  return tarPayload([
    { type: 'd', name: 'tree', mode: 0o700 },
    ...members,
    { type: 'f', name: 'attributes', mode: 0o600, content: textBlob(attributes) },
    { type: 'f', name: 'complete', mode: 0o600 },
  ]);
}

export function parseReport(report: Buffer): Difference[] {
  const lines = report.toString().matchAll(/^([a-z]+) ([0-7]{1,4}|-) (\d{1,10}|-) (\d{1,10}|-) (\.\/[^\n]*)/gm);
  const number = (digits = '-', radix = 10): number | undefined =>
    digits === '-' ? undefined : parseInt(digits, radix);
  return [...lines].map(([, state = '', mode, uid, gid, name = '']) => ({
    state,
    name,
    mode: number(mode, 8),
    uid: number(uid),
    gid: number(gid),
  }));
}

/** What replaces a file keeps its owner and mode, unless the step gives them. */
function memberOf(entry: Entry, wanted: string, now?: Difference): Member {
  return {
    type: entry.type,
    name: `tree${entry.name.slice(1)}`,
    mode: modeOf(entry, wanted, now?.mode),
    uid: now?.uid,
    gid: now?.gid,
    ...(entry.type === 'f' && { content: entry.blob }),
    ...(entry.type === 'l' && { target: entry.target }),
  };
}

/** A mode that the step does not give is passed as a change, so that no setuid bit passes to a new owner. */
function modeInPlace(entry: Entry, wanted: string, now = 0): string {
  const mode = modeOf(entry, wanted, now);
  if (/^\d/.test(wanted)) return mode.toString(8);
  if (mode === now) return '-';
  const runners = ['u', 'g', 'o'].filter((_, index) => mode & (0o100 >> (3 * index))).join('');
  return runners === '' ? 'a-x' : `${runners}+x`;
}

function modeOf(entry: Entry, wanted: string, now: number | undefined): number {
  if (/^\d/.test(wanted)) return parseInt(wanted, 8);
  if (entry.type !== 'f') return now ?? 0o755;
  const mode = now ?? 0o644;
  if (now !== undefined && (wanted === '*' || ((now & 0o100) !== 0) === entry.executable)) return now;
  return entry.executable ? executableMode(mode) : mode & ~0o111;
}

/** Whoever may read it may run it. */
export function executableMode(mode: number): number {
  return mode | 0o100 | ((mode & 0o444) >> 2);
}
