import { Spelled } from '../../spec/value.ts';
import { bare, kindOf, plain, type Datum } from './datum.ts';
import { fail } from './error.ts';
import { floatText } from './python-scalars.ts';

const MOST_PLACES = 100;

/** JavaScript has one kind of number, so a whole float lives on in its spelling: `2.0`. */
export function float(value: number): Datum {
  if (!Number.isFinite(value)) fail('the result is not a finite number');
  const text = floatText(value);
  return Number.isInteger(value) || text !== String(value) ? new Spelled(value, text) : value;
}

export function integer(value: number): number {
  if (!Number.isSafeInteger(value)) fail('the result is too large to be exact: whole numbers end at 2^53');
  return value === 0 ? 0 : value;
}

export function isFloat(given: Datum): boolean {
  const datum = given instanceof Spelled ? plain(given) : given;
  if (typeof datum === 'number') return !Number.isInteger(datum);
  if (!(datum instanceof Spelled) || typeof datum.value !== 'number') return false;
  return /[.e]/i.test(datum.text) && !/x/i.test(datum.text);
}

export function isNumeric(datum: Datum): boolean {
  const value = bare(datum);
  return typeof value === 'number' || typeof value === 'boolean';
}

export function numberOf(datum: Datum): number {
  if (isNumeric(datum)) return Number(bare(datum));
  const hint = typeof bare(datum) === 'string' ? 'Convert it with | int or | float.' : undefined;
  return fail(`expected a number, but got ${kindOf(datum)}`, hint);
}

export function wholeOf(datum: Datum): number {
  const value = numberOf(datum);
  return Number.isInteger(value) ? value : fail('expected a whole number, but got a fraction');
}

/** Like `toFixed`, but an exact tie goes to the even digit, as in Python. */
export function fixed(value: number, digits: number): string {
  if (digits > 50) fail('at most 50 decimal places can be printed');
  if (Math.abs(value) >= 1e21) return BigInt(value).toString() + (0).toFixed(digits).slice(1);
  const exact = value.toFixed(MOST_PLACES);
  const cut = exact.indexOf('.') + 1 + digits;
  const kept = exact.slice(0, cut).replace(/\.$/, '');
  return /^50*$/.test(exact.slice(cut)) && /[02468]$/.test(kept) ? kept : value.toFixed(digits);
}
