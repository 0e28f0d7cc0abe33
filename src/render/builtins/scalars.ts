import { Spelled } from '../../spec/value.ts';
import { bare, defined, Fragment, isDict, isList, truthy, Undefined, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { fixed, float, integer, isFloat, isNumeric, numberOf, wholeOf } from '../runtime/numbers.ts';
import { printedText, textOf } from '../runtime/print.ts';
import { quote } from '../../model/quote.ts';
import { takes, takesUndefined, type Builtins } from './builtin.ts';
import { dialect } from '../runtime/surroundings.ts';

const DECIMAL = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;
const UNITS = 'BKMGTPE';

const fallback = takesUndefined('default_value? boolean?', (input, value = '', boolean = false) =>
  input instanceof Undefined || (truthy(boolean) && !truthy(input)) ? value : input,
);

export const scalarFilters: Builtins = {
  default: fallback,
  d: fallback,
  mandatory: takesUndefined('msg?', (input, message = null) => {
    if (input instanceof Undefined && message !== null) fail(textOf(message));
    // Under a dialect, a default further out would swallow the usual error.
    return input instanceof Undefined && input.error && dialect() ? fail(input.error().message) : defined(input);
  }),
  ternary: takesUndefined('true_val false_val none_val?', (input, yes, no, ifNull = null) =>
    input === null && ifNull !== null ? ifNull : truthy(input) ? yes : no,
  ),
  bool: takes('', (input) => (input === null && dialect()?.boolOfNull === null ? null : toBoolean(input))),
  string: takes('', textOf),
  int: takes('default? base?', (input, otherwise = 0, base = 10) => toInteger(input, wholeOf(base)) ?? otherwise),
  float: takes('default?', (input, otherwise = float(0)) => {
    const value = toNumber(input);
    return value === undefined ? otherwise : float(value);
  }),
  abs: takes('', (input) => (isFloat(input) ? float : integer)(Math.abs(numberOf(input)))),
  round: takes('precision? method?', (input, digits = 0, method = 'common') =>
    round(input, wholeOf(digits), textOf(method)),
  ),
  pow: takes('power', (input, power) => float(numberOf(input) ** numberOf(power))),
  root: takes('base?', (input, base = 2) => float(numberOf(input) ** (1 / numberOf(base)))),
  log: takes('base?', (input, base = Math.E) =>
    float(base === 10 ? Math.log10(numberOf(input)) : Math.log(numberOf(input)) / Math.log(numberOf(base))),
  ),
  human_to_bytes: takes('', toBytes),
  human_readable: takes('', (input) => {
    const bytes = toNumber(input) ?? numberOf(input);
    const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
    return `${fixed(bytes / 1024 ** power, 2)} ${power === 0 ? 'Bytes' : `${UNITS.charAt(power)}B`}`;
  }),
  filesizeformat: takes('binary?', (input, binary = false) => {
    const [bytes, base] = [toNumber(input) ?? numberOf(input), truthy(binary) ? 1024 : 1000];
    if (bytes < base) return bytes === 1 ? '1 Byte' : `${Math.trunc(bytes)} Bytes`;
    const power = [1, 2, 3, 4, 5].find((each) => bytes < base ** (each + 1)) ?? 6;
    const unit = truthy(binary) ? `${UNITS.charAt(power)}i` : UNITS.charAt(power).replace('K', 'k');
    return `${fixed(bytes / base ** power, 1)} ${unit}B`;
  }),
  type_debug: takes('', typeName),

  // In shell text these two are told from plain values by their pieces. An offset of -1 is that of the tag that prints.
  raw: takesUndefined('', (input) => {
    if (input instanceof Fragment && input.pieces.some((piece) => typeof piece === 'string')) return input;
    const text = textOf(input);
    return new Fragment([text], () => text);
  }),
  quote: takes('', (input) => {
    const text = input === null ? printedText(input) : textOf(input);
    if (text.includes('\0')) fail('shell text cannot hold a NUL character');
    const quoted = /^[\w@%+=:,./-]+$/.test(text) ? text : quote(text).replaceAll("'\\''", `'"'"'`);
    return new Fragment([{ value: input, offset: -1 }], () => quoted);
  }),
};

export function toBoolean(input: Datum): boolean {
  const value = bare(input);
  return typeof value === 'string' ? /^(?:yes|on|true|1)$/i.test(value) : value === true || value === 1;
}

function toNumber(input: Datum): number | undefined {
  if (isNumeric(input)) return numberOf(input);
  const text = typeof input === 'string' ? input.trim().replace(/(?<=\d)_(?=\d)/g, '') : '';
  return DECIMAL.test(text) ? Number(text) : undefined;
}

function toInteger(input: Datum, base: number): Datum | undefined {
  if (base !== 10 && (typeof input === 'string' || input instanceof Spelled)) {
    const prefix = { 2: /0b/i, 8: /0o/i, 16: /0x/i }[base];
    const digits = textOf(input)
      .trim()
      .replace(prefix ?? '', '');
    const valid = Array.from(digits.replace(/^[-+]/, '')).every((digit) => parseInt(digit, 36) < base);
    if (valid && !Number.isNaN(parseInt(digits, base))) return integer(parseInt(digits, base));
  }
  const value = toNumber(input);
  return value === undefined ? undefined : integer(Math.trunc(value));
}

function round(input: Datum, digits: number, method: string): Datum {
  const [value, scale] = [numberOf(input), 10 ** digits];
  if (method === 'ceil' || method === 'floor') return float((Math[method](value * scale) || 0) / scale);
  if (method !== 'common') fail('the method of round is common, ceil or floor');
  const rounded = digits >= 0 ? Number(fixed(value, digits)) : Number(fixed(value / 10 ** -digits, 0)) * 10 ** -digits;
  return isFloat(input) ? float(rounded) : integer(rounded);
}

function toBytes(input: Datum): Datum {
  const [, amount, unit = 'B'] = /^\s*(\d*\.?\d+)\s*([BKMGTPE])?B?\s*$/i.exec(textOf(input)) ?? [];
  if (amount === undefined) fail('expected a size such as 512M or 1.5 GB');
  return integer(Math.round(Number(amount) * 1024 ** UNITS.indexOf(unit.toUpperCase())));
}

function typeName(input: Datum): string {
  const value = bare(input);
  if (typeof value === 'number') return isFloat(input) ? 'float' : 'int';
  if (typeof value !== 'object') return typeof value === 'string' ? 'str' : 'bool';
  return isList(value) ? 'list' : isDict(value) ? 'dict' : value === null ? 'NoneType' : 'Macro';
}
