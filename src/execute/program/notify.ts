import { foldersAbove, watchCovers } from '../../model/identity.ts';
import type { Claim } from '../../model/task.ts';
import { sha256 } from '../../spec/digest.ts';
import type { Secrets } from '../../spec/secrets.ts';
import type { Change } from '../host.ts';
import { define, definedName, request, set, taskRequest } from '../requests.ts';
import { cachedCommands, changedBy, isCommand, type NumberedStep, type NumberedTask } from './numbering.ts';

/** Works out which other tasks a step's change makes run: its handlers, and those that watch or share what it changes. */
export class Notifier {
  private readonly watchers = new Map<string, NumberedTask[]>();
  private readonly declarers = new Map<string, NumberedStep[]>();
  private readonly handlers = new Map<string, NumberedTask>();
  private readonly functions = new Map<string, number>();
  private readonly listed = new Set<NumberedTask>();
  private definitions = '';

  constructor(
    tasks: readonly NumberedTask[],
    private readonly secrets: Secrets,
  ) {
    for (const owner of tasks) {
      const { watches, handler } = owner.task;
      if (handler) this.handlers.set(owner.task.name, owner);
      for (const name of watches.tasks) append(this.watchers, `task ${name}`, owner);
      for (const identity of watches.identities) append(this.watchers, identity, owner);
      for (const entry of owner.steps.filter(({ cached }) => cached && !handler)) {
        for (const key of entry.step.claims.map(sharedKey)) {
          if (this.declarers.get(key)?.at(-1)?.owner !== owner) append(this.declarers, key, entry);
        }
      }
    }
  }

  /** Runs before the step changes anything. */
  code({ step, owner, cached }: NumberedStep): string {
    const reason = `notified by ${this.secrets.mask(step.label).replace(/\p{Cc}/gu, ' ')}`;
    const notices = (step.notify ?? []).map((name) => {
      const handler = this.handlers.get(name);
      return handler ? notify(handler, reason) : request('notify_absent', [name, reason]);
    });
    if (!cached) return notices.join('');
    const shares = step.claims.flatMap((claim) => this.share(claim, owner) ?? []);
    return [...notices, this.wakeFor([{ task: owner.task.name, claims: changedBy(step) }]), ...shares].join('');
  }

  wakeFor(changes: readonly Change[]): string {
    const keys = changes.flatMap(({ task, claims }) => [
      `task ${task}`,
      ...claims.flatMap((claim) => this.covering(claim)),
    ]);
    return [...new Set(keys)].map((key) => this.wake(key) ?? '').join('');
  }

  /** The functions that `code` has come to need since the last call. */
  takeDefinitions(): string {
    const { definitions } = this;
    this.definitions = '';
    return definitions;
  }

  /** The identities that a watch on this claim could have. */
  private covering(claim: Change['claims'][number]): readonly string[] {
    const near = claim.tree ? [...this.watchers.keys()] : [claim.identity, ...foldersAbove(claim.identity)];
    return near.filter((watched) => watchCovers(watched, claim));
  }

  private wake(key: string): string | undefined {
    const watchers = this.watchers.get(key);
    if (!watchers) return undefined;
    const reason = `watching ${this.secrets.mask(key.replace(/^task /, ''))}`;
    const call = (owner: NumberedTask): string =>
      owner.task.handler ? notify(owner, reason) : taskRequest(owner.number, 'wake', [reason]);
    return this.define(`wake ${key}`, () => watchers.map(call));
  }

  private share(claim: Claim, changer: NumberedTask): string | undefined {
    const declarers = this.declarers.get(sharedKey(claim));
    if (!declarers?.some(({ owner }) => owner !== changer)) return undefined;
    const reason = `sharing ${this.secrets.mask(claim.identity)} with a task that changed it`;
    // One call reaches every task that has yet to run, so the function then empties itself.
    return this.define(`share ${sharedKey(claim)}`, (number) => [
      define('notify', number, ''),
      ...declarers.map((entry) => taskRequest(entry.owner.number, 'share', [reason, ...this.position(entry)])),
    ]);
  }

  private position(entry: NumberedStep): [hash: string, above: string] {
    const { owner } = entry;
    if (!isCommand(entry)) return ['', hashesAbove(entry).join(' ')];
    if (!this.listed.has(owner))
      this.definitions += set('hashes', cachedCommands(owner).flatMap(hashOf).join(' '), owner.number);
    this.listed.add(owner);
    return [entry.step.hash, ''];
  }

  private define(key: string, body: (number: number) => readonly string[]): string {
    let number = this.functions.get(key);
    if (number === undefined) {
      this.functions.set(key, (number = this.functions.size));
      const lines = body(number).join('');
      this.definitions += define('notify', number, lines);
    }
    return `${definedName('notify', number)}\n`;
  }
}

const notify = (handler: NumberedTask, reason: string): string =>
  taskRequest(handler.number, 'notify', [reason, '', handlerDigest(handler)]);

/** Tells two playbooks' handlers of one name apart. */
export const handlerDigest = ({ steps }: NumberedTask): string => sha256(steps.flatMap(hashOf).join()).slice(0, 16);

/** Edits of different parts of one file are different things. */
export const sharedKey = ({ identity, part }: Claim): string => JSON.stringify([identity, part]);
const hashOf = (entry: NumberedStep): string[] => (isCommand(entry) ? [entry.step.hash] : []);

/** A foreseen hash counts only if no step from this one on can turn out to have it. */
function hashesAbove(entry: NumberedStep): string[] {
  const { steps } = entry.owner;
  const index = steps.indexOf(entry);
  const foreseen = ({ step }: NumberedStep): readonly string[] | undefined =>
    step.type === 'command' ? [step.hash] : step.foreseenHashes?.();
  const below = steps.slice(index).map((each) => ({ kind: each.step.kind, hashes: foreseen(each) }));
  const taken = new Set(below.flatMap(({ hashes = [] }) => hashes));
  const openKinds = new Set(below.flatMap(({ kind, hashes }) => (hashes ? [] : [kind])));
  return steps.slice(0, index).flatMap((each) => {
    if (isCommand(each)) return [each.step.hash];
    return openKinds.has(each.step.kind) ? [] : (foreseen(each) ?? []).filter((hash) => !taken.has(hash));
  });
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}
