import type { Claim } from '../../model/task.ts';
import { sh } from '../../model/quote.ts';
import { cachedCommands, isCommand, type Entry, type TaskEntry } from './entries.ts';

/** Works out which other tasks a step's change makes run again: those that watch it, or declare the same thing. */
export class Notifier {
  private readonly watchers = new Map<string, TaskEntry[]>();
  private readonly declarers = new Map<string, Entry[]>();
  private readonly functions = new Map<string, string>();
  private readonly listed = new Set<TaskEntry>();
  private definitions = '';

  constructor(tasks: readonly TaskEntry[]) {
    for (const owner of tasks) {
      const { watches } = owner.task;
      for (const name of watches.tasks) append(this.watchers, `task ${name}`, owner);
      for (const identity of watches.identities) append(this.watchers, identity, owner);
      for (const entry of owner.steps.filter(({ cached }) => cached)) {
        for (const key of entry.step.claims.map(sharedKey)) {
          if (this.declarers.get(key)?.at(-1)?.owner !== owner) append(this.declarers, key, entry);
        }
      }
    }
  }

  /** Runs before the step changes anything. */
  code({ step, owner, cached }: Entry): string {
    if (!cached) return '';
    const calls = [this.wake(`task ${owner.task.name}`, owner.task.name)];
    for (const claim of step.claims) calls.push(this.wake(claim.identity, claim.identity), this.share(claim, owner));
    return calls.filter((call) => call !== undefined).join('\n');
  }

  /** The functions that `code` has come to need since the last call. */
  takeDefinitions(): string {
    const { definitions } = this;
    this.definitions = '';
    return definitions;
  }

  private wake(key: string, watched: string): string | undefined {
    const watchers = this.watchers.get(key);
    if (!watchers) return undefined;
    const call = ({ number }: TaskEntry): string => `urk_task_${number} wake ${sh`${`watching ${watched}`}`} ''`;
    return this.define(`wake ${key}`, () => watchers.map(call));
  }

  private share(claim: Claim, changer: TaskEntry): string | undefined {
    const declarers = this.declarers.get(sharedKey(claim));
    if (!declarers?.some(({ owner }) => owner !== changer)) return undefined;
    const reason = `sharing ${claim.identity} with a task that changed it`;
    // One call reaches every task that has yet to run, so the function then empties itself.
    return this.define(`share ${sharedKey(claim)}`, (name) => [
      `${name}() { :; }`,
      ...declarers.map((entry) => `urk_task_${entry.owner.number} share ${sh`${reason} ${this.position(entry)}`}`),
    ]);
  }

  private position(entry: Entry): [hash: string, above: string] {
    const { owner } = entry;
    const hashes = (entries: readonly Entry[]): string => entries.flatMap(hashOf).join(' ');
    if (!isCommand(entry)) return ['', hashes(owner.steps.slice(0, owner.steps.indexOf(entry)))];
    if (!this.listed.has(owner)) this.definitions += `u_hashes_${owner.number}='${hashes(cachedCommands(owner))}'\n`;
    this.listed.add(owner);
    return [entry.step.hash, ''];
  }

  private define(key: string, body: (name: string) => readonly string[]): string {
    let name = this.functions.get(key);
    if (name === undefined) {
      this.functions.set(key, (name = `urk_notify_${this.functions.size}`));
      const lines = body(name).join('\n');
      this.definitions += `${name}() {\n${lines}\n}\n`;
    }
    return name;
  }
}

/** Edits of different parts of one file are different things. */
const sharedKey = ({ identity, part }: Claim): string => JSON.stringify([identity, part]);
const hashOf = (entry: Entry): string[] => (isCommand(entry) ? [entry.step.hash] : []);

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}
