import type { Command } from '../../model/task.ts';
import type { Secrets } from '../../spec/secrets.ts';
import type { CachedStep, Origin } from '../host.ts';
import { firstWord, protocolError } from '../runner/frames.ts';
import type { Runner } from '../runner/runner.ts';
import { originWord } from './origin.ts';

const LARGEST_LISTING = 64 << 20;
const LONGEST_LABEL = 200;

export interface StoredStep extends CachedStep {
  /** A secret went into the step, so what it left on the host is not shown. */
  readonly sensitive: boolean;
}

/** A task's folder on the host. */
export interface StoredTask {
  readonly name: string;
  source: string;
  origin?: string;
  readonly steps: Map<string, StoredStep>;
  pending?: string;
  postDue: boolean;
}

/** Its marker survives a break. */
export function isSticky(command: Command): boolean {
  return command.rerun === 'never' || isGuarded(command);
}

/** Nothing but its marker decides whether it runs. */
export function isOnceOnly(command: Command): boolean {
  return command.rerun === 'never' && !isGuarded(command);
}

export function isGuarded(command: Command): boolean {
  return command.creates !== undefined || command.unless !== undefined;
}

/** A marker's text after the time: flags, kind and label. */
export function markerNote(command: Command, origin: Origin | undefined, secrets: Secrets): string {
  const why = command.rerun === 'never' ? `once,from=${originWord(origin)}` : 'guard';
  const flags = [isSticky(command) && `sticky,${why}`, command.sensitive && 'secret'].filter(Boolean).join(',');
  return `${flags || '-'} ${command.kind} ${storedLabel(command, secrets)}`;
}

export function storedLabel(command: Command, secrets: Secrets): string {
  const label = secrets.mask(command.label).replace(/\p{Cc}/gu, ' ');
  return Buffer.from(label.slice(0, LONGEST_LABEL)).toString().trim();
}

/** Parses the data of a `list` frame. */
export async function readStored(runner: Runner): Promise<Map<string, StoredTask>> {
  const listing = await runner.data.read(LARGEST_LISTING);
  if (!listing) throw protocolError('a list of markers that is too long');
  const tasks = new Map<string, StoredTask>();
  let task: StoredTask | undefined;
  for (const line of listing.toString().split('\n')) {
    const [what, rest] = firstWord(line);
    if (what === 'task') tasks.set(rest, (task = { name: rest, source: '', steps: new Map(), postDue: false }));
    else if (what === 'file' && task) addFile(task, rest);
  }
  return tasks;
}

function addFile(task: StoredTask, line: string): void {
  const [, file, secondLine, text = ''] = /^(\S+) (\S+) (.*)/s.exec(line) ?? [];
  const [, hash, ending] = /^([\da-f]{64})\.(done|gone|started)$/.exec(file ?? '') ?? [];
  if (file === 'source') task.source = text;
  if (file === 'origin') task.origin = firstWord(text)[0];
  if (file === 'pending') task.pending = text;
  if (file === 'post') task.postDue = true;
  if (!hash) return;
  // The files come in the order of their names, so a marker is known before the notes beside it.
  const known = task.steps.get(hash);
  if (ending === 'gone' && known) task.steps.set(hash, { ...known, gone: true });
  if (ending === 'gone' || known?.state === 'done') return;
  const [time = '', flagText = '', kind = '', ...label] = text.split(' ');
  const flags = flagText.split(',');
  const unfinished = secondLine === 'failed' ? 'failed' : 'interrupted';
  task.steps.set(hash, {
    hash,
    state: ending === 'done' ? 'done' : unfinished,
    time,
    kind,
    label: label.join(' '),
    sensitive: flags.includes('secret'),
    once: (flags.includes('sticky') && !flags.includes('guard')) || undefined,
    origin: flags.find((flag) => flag.startsWith('from='))?.slice('from='.length),
  });
}
