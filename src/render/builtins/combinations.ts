import { member } from '../runtime/access.ts';
import { defined, isDict, itemsOf, own, tuple, type Datum, type List } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { allowItems } from '../runtime/limits.ts';
import { wholeOf } from '../runtime/numbers.ts';
import { keyOf } from '../runtime/print.ts';
import { takes, type Builtins } from './builtin.ts';

/** Filters that put the items of a list together in another way. */
export const combiningFilters: Builtins = {
  permutations: takes('r?', (input, size = null) => {
    const items = itemsOf(input);
    return choices(items, size === null ? items.length : wholeOf(size), (taken, index) => !taken.includes(index));
  }),
  combinations: takes('r', (input, size) =>
    choices(itemsOf(input), wholeOf(size), (taken, index) => index > (taken.at(-1) ?? -1)),
  ),
  slice: takes('slices fill_with?', (input, slices, filler = null) => {
    const [items, count] = [itemsOf(input), wholeOf(slices)];
    if (count < 1) fail('there must be at least one slice');
    allowItems(count);
    const [size, longer] = [Math.floor(items.length / count), items.length % count];
    const start = (index: number): number => index * size + Math.min(index, longer);
    return Array.from({ length: count }, (_, index) => [
      ...items.slice(start(index), start(index + 1)),
      ...(filler !== null && index >= longer ? [filler] : []),
    ]);
  }),
  rekey_on_member: takes('key duplicates?', (input, key, duplicates = 'error') => {
    const keyed = new Map<string, Datum>();
    for (const item of isDict(input) ? input.values() : itemsOf(input)) {
      const name = keyOf(defined(member(item, key, 'an item')));
      if (keyed.has(name) && duplicates !== 'overwrite') fail(`two items have the key "${name}"`);
      keyed.set(name, item);
    }
    return own(keyed);
  }),
  dict_kv: takes('key', (input, key) => own(new Map([[keyOf(key), input]]))),
};

function choices(items: List, size: number, mayFollow: (taken: readonly number[], index: number) => boolean): List {
  let rows: number[][] = [[]];
  for (let place = 0; place < size && rows.length > 0; place++) {
    allowItems(rows.length * items.length * (place + 1));
    rows = rows.flatMap((row) => items.flatMap((_, index) => (mayFollow(row, index) ? [[...row, index]] : [])));
  }
  return rows.map((row) => tuple(row.map((index) => items[index] ?? null)));
}
