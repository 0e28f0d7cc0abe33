import { bare, defined, isDict, isList, itemsOf, kindOf, type Datum } from './datum.ts';
import { fail } from './error.ts';
import { spend } from './limits.ts';
import { isNumeric, numberOf } from './numbers.ts';
import { keyOf, textOf } from './print.ts';
import { surroundings } from './surroundings.ts';

export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=' | 'in' | 'not in';

export const comparisons: Readonly<Record<Comparison, (left: Datum, right: Datum) => boolean>> = {
  '==': equal,
  '!=': (left, right) => !equal(left, right),
  '<': (left, right) => order(left, right) < 0,
  '<=': (left, right) => order(left, right) <= 0,
  '>': (left, right) => order(left, right) > 0,
  '>=': (left, right) => order(left, right) >= 0,
  in: (left, right) => contains(right, left),
  'not in': (left, right) => !contains(right, left),
};

export function equal(first: Datum, second: Datum): boolean {
  spend();
  const [left, right] = [bare(first), bare(second)];
  if (left === right) return true;
  if (isNumeric(left) && isNumeric(right)) return numberOf(left) === numberOf(right);
  if (isList(left) && isList(right)) {
    return left.length === right.length && left.every((item, index) => equal(item, right[index] ?? null));
  }
  if (!isDict(left) || !isDict(right) || left.size !== right.size) return false;
  return [...left.keys()].every((key) => right.has(key) && equal(left.get(key) ?? null, right.get(key) ?? null));
}

export function order(first: Datum, second: Datum): number {
  spend();
  const [left, right] = [bare(first), bare(second)];
  if (isNumeric(left) && isNumeric(right)) return numberOf(left) - numberOf(right);
  if (typeof left === 'string' && typeof right === 'string') return left < right ? -1 : Number(left > right);
  if (!isList(left) || !isList(right)) {
    fail(`${kindOf(left)} cannot be compared with ${kindOf(right)}`, 'Convert one with | int, | float or | string.');
  }
  const index = left.findIndex((item, at) => at < right.length && !equal(item, right[at] ?? null));
  return index === -1 ? left.length - right.length : order(left[index] ?? null, right[index] ?? null);
}

export function contains(container: Datum, wanted: Datum): boolean {
  const [whole, part] = [defined(container), defined(wanted)];
  if (isDict(whole)) return part !== null && whole.has(keyOf(part));
  if (typeof whole !== 'string') {
    if (typeof part === 'string') surroundings().soughtAmong?.(itemsOf(whole)[0]);
    return itemsOf(whole).some((item) => equal(item, part));
  }
  if (part === null || isList(part) || isDict(part)) fail(`${kindOf(part)} cannot be looked for in text`);
  return whole.includes(textOf(part));
}
