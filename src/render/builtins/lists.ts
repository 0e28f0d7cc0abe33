import { attributeOf } from '../runtime/access.ts';
import { operate } from '../runtime/arithmetic.ts';
import { equal, order } from '../runtime/compare.ts';
import {
  bare,
  defined,
  isDict,
  isList,
  itemsOf,
  missing,
  own,
  truthy,
  tuple,
  Undefined,
  type Datum,
  type List,
} from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { allowItems, spend } from '../runtime/limits.ts';
import { wholeOf } from '../runtime/numbers.ts';
import { joined, textOf } from '../runtime/print.ts';
import { takes, takesMany, type Builtin, type Builtins } from './builtin.ts';
import { mirror } from './strings.ts';

const onItems = (signature: string, body: (items: List, ...args: Datum[]) => Datum): Builtin =>
  takes(signature, (input, ...args) => body(itemsOf(input), ...args));
const length = takes('', (input) => (isDict(input) ? input.size : (isList(input) ? input : itemsOf(input)).length));

export const listFilters: Builtins = {
  length,
  count: length,
  list: onItems('', (items) => own([...items])),
  first: onItems('', (items) => end(items, 0)),
  last: onItems('', (items) => end(items, -1)),
  reverse: takes('', (input) => (typeof input === 'string' ? mirror(input) : own(itemsOf(input).toReversed()))),
  join: onItems('d? attribute?', (items, separator = '', attribute = null) =>
    joined(
      items.map((item) => textOf(pick(item, attribute))),
      textOf(separator),
    ),
  ),
  sort: onItems('reverse? case_sensitive? attribute?', (items, reverse = false, exact = false, attribute = null) => {
    const paths = attribute === null ? [null] : textOf(attribute).split(',');
    return own(sorted(items, (item) => paths.map((path) => folded(pick(item, path), exact)), truthy(reverse)));
  }),
  min: extreme(false),
  max: extreme(true),
  sum: onItems('attribute? start?', (items, attribute = null, start = 0) =>
    items.reduce((total, item) => operate('+', total, defined(pick(item, attribute))), start),
  ),
  unique: onItems('case_sensitive? attribute?', (items, exact = false, attribute = null) =>
    distinct(items, (item) => folded(pick(item, attribute), exact)),
  ),
  union: onItems('other', (items, other) => distinct([...items, ...itemsOf(other)])),
  intersect: onItems('other', (items, other) => distinct(among(items, itemsOf(other), true))),
  difference: onItems('other', (items, other) => distinct(among(items, itemsOf(other), false))),
  symmetric_difference: onItems('other', (items, other) =>
    distinct([...among(items, itemsOf(other), false), ...among(itemsOf(other), items, false)]),
  ),
  flatten: onItems('levels? skip_nulls?', (items, levels = null, skip = true) =>
    own(flatten(items, levels === null ? Infinity : wholeOf(levels), truthy(skip))),
  ),
  zip: takesMany('', (input, others) => zip([input, ...others].map(itemsOf), Math.min, null)),
  zip_longest: takesMany('fillvalue?', (input, others, filler = null) =>
    zip([input, ...others].map(itemsOf), Math.max, filler),
  ),
  product: takesMany('', (input, others) =>
    [input, ...others].map(itemsOf).reduce<List[]>(
      (rows, items) => {
        allowItems(rows.length * items.length);
        return rows.flatMap((row) => items.map((item) => tuple([...row, item])));
      },
      [[]],
    ),
  ),
  batch: onItems('linecount fill_with?', (items, count, filler = null) => {
    const size = wholeOf(count) > 0 ? wholeOf(count) : fail('the size of a batch must be at least 1');
    if (filler !== null) allowItems(size);
    return Array.from({ length: Math.ceil(items.length / size) }, (_, row) => {
      const batch = items.slice(row * size, (row + 1) * size);
      return filler === null ? batch : [...batch, ...Array.from({ length: size - batch.length }, () => filler)];
    });
  }),
  groupby: onItems('attribute default? case_sensitive?', (items, attribute, otherwise = null, exact = false) => {
    const key = (item: Datum): Datum => {
      const value = pick(item, attribute);
      return value instanceof Undefined && otherwise !== null ? otherwise : defined(value);
    };
    const groups: [Datum, Datum[]][] = [];
    for (const item of sorted(items, (each) => folded(key(each), exact), false)) {
      const last = groups.at(-1);
      if (last && equal(folded(last[0], exact), folded(key(item), exact))) last[1].push(item);
      else groups.push([key(item), [item]]);
    }
    return groups.map((group) => tuple(group, ['grouper', 'list']));
  }),
  subelements: takes('subelements skip_missing?', (input, path, skip = false) =>
    (isDict(input) ? [...input.values()] : itemsOf(input)).flatMap((item) => {
      const children = attributeOf(item, path);
      return children instanceof Undefined && truthy(skip)
        ? []
        : itemsOf(children).map((child) => tuple([item, child]));
    }),
  ),
};

export function sorted<T extends Datum>(items: readonly T[], key: (item: T) => Datum, reverse: boolean): T[] {
  const keyed = items.map((item) => ({ item, key: key(item) }));
  return keyed.sort((left, right) => order(left.key, right.key) * (reverse ? -1 : 1)).map(({ item }) => item);
}

export function folded(value: Datum, caseSensitive: Datum): Datum {
  return typeof value === 'string' && !truthy(caseSensitive) ? value.toLowerCase() : value;
}

export function among(items: List, others: List, wanted: boolean): List {
  const seen = collection();
  for (const other of others) seen.add(other);
  return items.filter((item) => seen.has(item) === wanted);
}

function distinct(items: List, key = (item: Datum): Datum => item): List {
  const seen = collection();
  return own(items.filter((item) => !seen.has(key(item)) && seen.add(key(item))));
}

/** A set that is quick for scalars, and right for the rest. */
function collection(): { has(item: Datum): boolean; add(item: Datum): unknown } {
  const scalars = new Set<Datum>();
  const others: Datum[] = [];
  const nested = (item: Datum): boolean => isList(item) || isDict(item);
  const scalar = (item: Datum): Datum => (typeof bare(item) === 'boolean' ? Number(bare(item)) : bare(item));
  return {
    has: (item) => (nested(item) ? others.some((other) => equal(other, item)) : scalars.has(scalar(item))),
    add: (item) => (nested(item) ? others.push(item) : scalars.add(scalar(item))),
  };
}

function pick(item: Datum, attribute: Datum): Datum {
  return attribute === null ? item : attributeOf(item, attribute);
}

function end(items: List, index: number): Datum {
  return items.length === 0 ? missing('the list is empty') : (items.at(index) ?? null);
}

function extreme(largest: boolean): Builtin {
  return onItems('case_sensitive? attribute?', (items, exact = false, attribute = null) =>
    end(
      sorted(items, (item) => folded(pick(item, attribute), exact), largest),
      0,
    ),
  );
}

function flatten(items: List, levels: number, skipsNulls: boolean, flat: Datum[] = []): Datum[] {
  spend(items.length + 1);
  for (const item of items) {
    if (isList(item) && levels > 0) flatten(item, levels - 1, skipsNulls, flat);
    else if (item !== null || !skipsNulls) flat.push(item);
  }
  return flat;
}

function zip(lists: readonly List[], choose: (...lengths: number[]) => number, filler: Datum): List {
  const rows = { length: choose(...lists.map((list) => list.length)) };
  return Array.from(rows, (_, index) =>
    tuple(lists.map((list) => (index < list.length ? (list[index] ?? null) : filler))),
  );
}
