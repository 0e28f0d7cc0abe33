import { didYouMean } from '../../spec/suggest.ts';
import {
  bare,
  defined,
  isDict,
  isList,
  isTuple,
  itemsOf,
  kindOf,
  missing,
  own,
  tuple,
  tupleNames,
  Undefined,
} from './datum.ts';
import type { Datum, Dict } from './datum.ts';
import { fail } from './error.ts';
import { wholeOf } from './numbers.ts';
import { keyOf, textOf } from './print.ts';
import { noteMade } from './watcher.ts';
import { dialect } from './surroundings.ts';

/** `target.key` and `target[key]`. Only the entries of maps and lists exist: nothing of JavaScript does. */
export function member(target: Datum, key: Datum, label = 'the value', offset?: number): Datum {
  if (target instanceof Undefined) return target;
  const whole = defined(target);
  if (key === null && dialect()) return missing(`${label} has no key null`, undefined, offset);
  const name = keyOf(key);
  if (isDict(whole)) {
    const found = entryOf(whole, name);
    if (found !== undefined) return found;
    return missing(`${label} has no key "${name}"`, () => didYouMean(name, whole.keys()), offset);
  }
  const index = isList(whole) && tupleNames(whole).includes(name) ? tupleNames(whole).indexOf(name) : bare(key);
  if (typeof index === 'number' && (isList(whole) || typeof whole === 'string')) {
    const found = Number.isInteger(index) ? (isList(whole) ? whole : itemsOf(whole)).at(index) : undefined;
    if (found === undefined) return missing(`${label} has no item ${index}`, undefined, offset);
    return isList(whole) ? found : noteMade([whole], found);
  }
  const hint = (): string | undefined => (name === 'length' ? 'Write | length.' : undefined);
  return missing(`${label} is ${kindOf(whole)}, so it has no key "${name}"`, hint, offset);
}

function entryOf(map: Dict, key: string): Datum | undefined {
  try {
    return map.get(key);
  } catch (error) {
    return Undefined.after(error);
  }
}

/** Follows an attribute as filters name it: `address.port`, `0`. */
export function attributeOf(item: Datum, path: Datum): Datum {
  return textOf(path)
    .split('.')
    .reduce<Datum>((target, key) => member(target, /^\d+$/.test(key) ? Number(key) : key, 'an item'), item);
}

export function slice(target: Datum, [from = null, to = null, by = null]: readonly Datum[]): Datum {
  if (!isList(target) && typeof target !== 'string') fail(`${kindOf(target)} cannot be sliced`);
  const items = itemsOf(target);
  const step = by === null ? 1 : wholeOf(by);
  if (step === 0) fail('the step of a slice cannot be zero');
  const [lowest, highest] = step > 0 ? [0, items.length] : [-1, items.length - 1];
  const bound = (index: number): number =>
    Math.min(highest, Math.max(lowest, index < 0 ? index + items.length : index));
  const start = from === null ? (step > 0 ? lowest : highest) : bound(wholeOf(from));
  const end = to === null ? (step > 0 ? highest : lowest) : bound(wholeOf(to));
  const picked: Datum[] = [];
  for (let index = start; step > 0 ? index < end : index > end; index += step) picked.push(items[index] ?? null);
  if (typeof target === 'string') return picked.map(textOf).join('');
  return isTuple(target) ? tuple(picked) : own(picked);
}
