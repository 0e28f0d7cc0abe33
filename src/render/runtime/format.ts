import { attributeOf, member } from './access.ts';
import { dictOf, isDict, isList, isTuple, type Args, type Datum } from './datum.ts';
import { fail } from './error.ts';
import { allowCharacters } from './limits.ts';
import { fixed, isNumeric, numberOf, wholeOf } from './numbers.ts';
import { repeated, repr, textOf } from './print.ts';
import { dialect } from './surroundings.ts';

const PERCENT = /%(?:\(([^)]*)\))?([-+ #0]*)(\d*)(?:\.(\d+))?([^]?)/g;
const SPECIFICATION = /^(?:(.)?([<>^]))?([-+ ]?)(#?)(0?)(\d*)([,_]?)(?:\.(\d+))?([a-zA-Z%]?)$/u;
const RADIX: Readonly<Record<string, number>> = { d: 10, i: 10, x: 16, X: 16, o: 8, b: 2 };

interface Style {
  readonly type: string;
  /** Any of `+`, space, `#`, `0`, `,` and `_`. */
  readonly flags: string;
  readonly width: number;
  readonly precision?: number;
  readonly align: string;
  readonly padding: string;
}

/** Python's `text % values`. A list counts as a tuple, since tuples do not survive being a variable. */
export function percentFormat(text: string, operand: Datum): string {
  const wanted = [...text.matchAll(PERCENT)].filter((found) => found[5] !== '%' && found[1] === undefined).length;
  const values =
    isList(operand) && (wanted !== 1 || (operand.length === 1 && (isTuple(operand) || !dialect())))
      ? operand
      : [operand];
  if (values.length !== wanted && !(isDict(operand) && wanted === 0))
    fail(`the format needs ${wanted} values, but got ${values.length}`);
  let [next, size] = [0, 0];
  return text.replace(
    PERCENT,
    (_, key: string | undefined, flags: string, width: string, precision: string | undefined, type: string) => {
      if (type === '%') return '%';
      const value = key === undefined ? (values[next++] ?? null) : member(dictOf(operand), key);
      const align = flags.includes('-') ? '<' : '>';
      const digits = precision === undefined ? undefined : Number(precision);
      const result = styled(value, { type, flags, width: Number(width), precision: digits, align, padding: ' ' });
      allowCharacters((size += result.length), 0);
      return result;
    },
  );
}

/** Python's `text.format(...)`. */
export function braceFormat(text: string, { positional, named }: Args): string {
  let [next, size] = [0, 0];
  return text.replace(
    /\{\{|\}\}|\{([^{}!:]*)(?:!([rs]))?(?::([^{}]*))?\}/g,
    (whole, field?: string, conversion?: string, specification?: string) => {
      if (field === undefined) return whole.charAt(0);
      const [name = '', ...path] = field.replace(/\[(.*?)\]/g, '.$1').split('.');
      const given = /^\d*$/.test(name) ? positional[name === '' ? next++ : Number(name)] : named.get(name);
      if (given === undefined) fail(`format() was given no value for ${whole}`);
      const value = path.length > 0 ? attributeOf(given, path.join('.')) : given;
      const [, padding = ' ', align, sign = '', prefix = '', zero = '', width, group = '', precision, type] =
        SPECIFICATION.exec(specification ?? '') ?? fail(`the format ${whole} is not supported`);
      const number = conversion === undefined && isNumeric(value);
      const result = styled(value, {
        type: conversion ?? (type || (number && Number.isInteger(value) ? 'd' : number && precision ? 'g' : 's')),
        flags: sign + prefix + zero + group,
        width: Number(width),
        precision: precision === undefined ? undefined : Number(precision),
        align: align ?? (number ? '>' : '<'),
        padding,
      });
      allowCharacters((size += result.length), 0);
      return result;
    },
  );
}

export function padded(text: string, width: number, align: string, padding = ' '): string {
  const room = Math.max(0, width - Array.from(text).length);
  const before = align === '>' ? room : align === '^' ? Math.floor(room / 2) : 0;
  return repeated(padding, before) + text + repeated(padding, room - before);
}

function styled(value: Datum, style: Style): string {
  const { type, flags, width, precision, align, padding } = style;
  if (type === 's' || type === 'r') {
    return padded((type === 's' ? textOf(value) : repr(value)).slice(0, precision), width, align, padding);
  }
  if (type === 'c')
    return padded(typeof value === 'string' ? value : String.fromCharCode(wholeOf(value)), width, align, padding);
  const number = type in RADIX ? Math.trunc(numberOf(value)) : numberOf(value);
  const sign = number < 0 ? '-' : (/\+/.exec(flags)?.[0] ?? / /.exec(flags)?.[0] ?? '');
  const lead = sign + (flags.includes('#') && 'xXob'.includes(type) ? `0${type}` : '');
  const group = /[,_]/.exec(flags)?.[0];
  let digits = digitsOf(Math.abs(number), type, precision);
  if (group) digits = digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, group));
  if (flags.includes('0') && align === '>') return lead + padded(digits, width - lead.length, '>', '0');
  return padded(lead + digits, width, align, padding);
}

function digitsOf(size: number, type: string, precision: number | undefined): string {
  const radix = RADIX[type];
  if (radix)
    return padded(type === 'X' ? size.toString(16).toUpperCase() : size.toString(radix), precision ?? 0, '>', '0');
  const places = precision ?? 6;
  if (type === 'f' || type === 'F') return fixed(size, places);
  if (type === '%') return `${fixed(size * 100, places)}%`;
  const scientific = (count: number): string =>
    size.toExponential(Math.min(count, 50)).replace(/e([+-])(\d)$/, 'e$10$2');
  if (type === 'e') return scientific(places);
  if (type !== 'g') fail(`"${type}" is not a type of format`);
  const significant = Math.max(1, places);
  const exponent = Number(scientific(significant - 1).split('e')[1]);
  const text =
    exponent < -4 || exponent >= significant ? scientific(significant - 1) : fixed(size, significant - 1 - exponent);
  return text.replace(/(\.\d*?)0*(?=e|$)/, '$1').replace(/\.(?=e|$)/, '');
}
