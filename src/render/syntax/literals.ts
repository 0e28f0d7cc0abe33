import type { Token } from 'nunjucks/src/parser.js';
import { Spelled } from '../../spec/value.ts';
import type { Datum } from '../runtime/datum.ts';
import { failSyntax } from '../runtime/error.ts';
import { float } from '../runtime/numbers.ts';

export const constants: ReadonlyMap<string, Datum> = new Map<string, Datum>([
  ['true', true],
  ['True', true],
  ['false', false],
  ['False', false],
  ['none', null],
  ['None', null],
  ['null', null],
]);

const ESCAPE = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|0[0-7]{0,2}|[1-3][0-7]{2}|[\\'"nrtfva\n])/g;
const LETTERS: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', f: '\f', v: '\v', a: '\x07', '\n': '' };

/** Python's escapes, but `\1` and `\b` stay for regular expressions: nobody means those control characters. */
export function stringValue({ value, colno }: Token): string {
  return value.slice(1, -1).replace(ESCAPE, (escape) => {
    const letter = escape.charAt(1);
    if (/\d/.test(letter)) return String.fromCodePoint(parseInt(escape.slice(1), 8));
    if (escape.length === 2) return LETTERS[letter] ?? letter;
    const code = parseInt(escape.slice(2), 16);
    return code > 0x10ffff ? failSyntax(`${escape} is not a character`, colno) : String.fromCodePoint(code);
  });
}

export function numberValue({ type, value, colno }: Token): Datum {
  const digits = value.replaceAll('_', '');
  const number = Number(digits);
  if (!Number.isFinite(number)) failSyntax(`${value} is not a number that can be used`, colno);
  if (type === 'float') return float(number);
  return /^0\d/.test(digits) || !Number.isSafeInteger(number) ? new Spelled(number, digits) : number;
}
