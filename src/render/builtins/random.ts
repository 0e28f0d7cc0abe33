import { bare, itemsOf, own, truthy, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { isNumeric, wholeOf } from '../runtime/numbers.ts';
import { takes, type Builtins } from './builtin.ts';
import { pythonRandom } from './twister.ts';

const NO_SEED =
  'A template gives the same text on every run. Write seed=host.name, or make the value in a step with "rerun: never".';
const LONGEST_SEED = 10_000;

/** With the same seed, these choose what Ansible's do. */
export const randomFilters: Builtins = {
  random: takes('start? step? seed?', (input, start = null, step = null, seed = null) => {
    const below = generator(seed);
    if (!isNumeric(input)) {
      const items = itemsOf(input);
      return items.length > 0 ? (items[below(items.length)] ?? null) : fail('there is nothing to choose from');
    }
    const [from, by] = [truthy(start) ? wholeOf(start) : 0, truthy(step) ? wholeOf(step) : 1];
    const count = Math.ceil((wholeOf(input) - from) / by);
    return count > 0 && Number.isSafeInteger(count)
      ? from + by * below(count)
      : fail('the range is empty or too large');
  }),
  shuffle: takes('seed?', (input, seed = null) => {
    const [below, items] = [generator(seed), [...itemsOf(input)]];
    for (let index = items.length - 1; index > 0; index--) {
      const other = below(index + 1);
      [items[index], items[other]] = [items[other] ?? null, items[index] ?? null];
    }
    return own(items);
  }),
};

function generator(given: Datum): (limit: number) => number {
  const seed = bare(given);
  if (seed === null) fail('a random choice needs a seed', NO_SEED);
  return pythonRandom(typeof seed === 'string' && seed.length <= LONGEST_SEED ? seed : wholeOf(seed));
}
