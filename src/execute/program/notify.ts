import type { Claim } from '../../model/task.ts';
import { define, definedName, set, taskRequest } from '../protocol.ts';
import { cachedCommands, isCommand, type NumberedStep, type NumberedTask } from './numbering.ts';

/** Works out which other tasks a step's change makes run again: those that watch it, or declare the same thing. */
export class Notifier {
  private readonly watchers = new Map<string, NumberedTask[]>();
  private readonly declarers = new Map<string, NumberedStep[]>();
  private readonly functions = new Map<string, number>();
  private readonly listed = new Set<NumberedTask>();
  private definitions = '';

  constructor(tasks: readonly NumberedTask[]) {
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
  code({ step, owner, cached }: NumberedStep): string {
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
    const call = ({ number }: NumberedTask): string => taskRequest(number, 'wake', [`watching ${watched}`]);
    return this.define(`wake ${key}`, () => watchers.map(call));
  }

  private share(claim: Claim, changer: NumberedTask): string | undefined {
    const declarers = this.declarers.get(sharedKey(claim));
    if (!declarers?.some(({ owner }) => owner !== changer)) return undefined;
    const reason = `sharing ${claim.identity} with a task that changed it`;
    // One call reaches every task that has yet to run, so the function then empties itself.
    return this.define(`share ${sharedKey(claim)}`, (number) => [
      define('notify', number, ''),
      ...declarers.map((entry) => taskRequest(entry.owner.number, 'share', [reason, ...this.position(entry)])),
    ]);
  }

  private position(entry: NumberedStep): [hash: string, above: string] {
    const { owner } = entry;
    const hashes = (entries: readonly NumberedStep[]): string => entries.flatMap(hashOf).join(' ');
    if (!isCommand(entry)) return ['', hashes(owner.steps.slice(0, owner.steps.indexOf(entry)))];
    if (!this.listed.has(owner)) this.definitions += set('hashes', hashes(cachedCommands(owner)), owner.number);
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
    return definedName('notify', number);
  }
}

/** Edits of different parts of one file are different things. */
const sharedKey = ({ identity, part }: Claim): string => JSON.stringify([identity, part]);
const hashOf = (entry: NumberedStep): string[] => (isCommand(entry) ? [entry.step.hash] : []);

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}
