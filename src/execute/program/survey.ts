import type { Observation, Observer } from '../../model/work.ts';
import { define, request, set } from '../requests.ts';

/** Keeps each call well below the limit on arguments. */
const MOST_KEY_BYTES = 100_000;

/** Gives each thing that the steps look at a slot, which one call per observer fills. */
export class Survey {
  private readonly slots = new Map<string, number>();
  private readonly calls: (string | number)[][] = [];

  constructor(observations: readonly Observation[]) {
    const keysOf = new Map<Observer['function'], Set<string>>();
    for (const { observer, key } of observations) {
      keysOf.set(observer.function, (keysOf.get(observer.function) ?? new Set<string>()).add(key));
    }
    for (const [observer, keys] of keysOf) {
      let bytes = MOST_KEY_BYTES;
      for (const key of keys) {
        if ((bytes += key.length) > MOST_KEY_BYTES) {
          this.calls.push([observer, this.slots.size]);
          bytes = key.length;
        }
        this.calls.at(-1)?.push(key);
        this.slots.set(`${observer} ${key}`, this.slots.size);
      }
    }
  }

  definition(): string {
    // One look-up costs a fork or two; in bulk, a key costs about a twelfth of that.
    const lookups = 8 + Math.floor(this.slots.size / 12);
    const calls = this.calls.map((words) => request('survey', words));
    return set('survey_after', lookups) + define('survey_all', undefined, calls.join(''));
  }

  /** Code that sets `variable`. What was not foreseen has no slot, and is looked up by itself. */
  lookup(variable: string, { observer, key, about }: Observation): string {
    return request('see', [variable, this.slots.get(`${observer.function} ${key}`), observer.function, key, about]);
  }
}
