import { isList, itemsOf, own, truthy, tuple, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { wholeOf } from '../runtime/numbers.ts';
import { joined, textOf } from '../runtime/print.ts';
import { takes, type Builtin, type Builtins } from './builtin.ts';
import { braceFormat, padded } from '../runtime/format.ts';

export function onText(signature: string, body: (text: string, ...args: Datum[]) => Datum): Builtin {
  return takes(signature, (input, ...args) => body(textOf(input), ...args));
}

const matches = (pattern: RegExp): Builtin => onText('', (text) => pattern.test(text));
const alternatives = (datum: Datum): string[] => (isList(datum) ? datum : [datum]).map(textOf);

/** Python's methods of `str`. */
export const stringMethods = {
  upper: onText('', (text) => text.toUpperCase()),
  lower: onText('', (text) => text.toLowerCase()),
  capitalize: onText('', capitalize),
  title: onText('', (text) => text.replace(/\p{L}+/gu, capitalize)),
  strip: onText('chars?', (text, chars = null) => strip(text, chars, true, true)),
  lstrip: onText('chars?', (text, chars = null) => strip(text, chars, true, false)),
  rstrip: onText('chars?', (text, chars = null) => strip(text, chars, false, true)),
  split: onText('sep? maxsplit?', (text, separator = null, most = -1) => own(split(text, separator, wholeOf(most)))),
  rsplit: onText('sep? maxsplit?', (text, separator = null, most = -1) =>
    own(
      split(mirror(text), separator === null ? null : mirror(textOf(separator)), wholeOf(most))
        .map(mirror)
        .reverse(),
    ),
  ),
  splitlines: onText('keepends?', (text, keep = false) =>
    own(truthy(keep) ? (text.match(/[^\n]*\n|[^\n]+/g) ?? []) : lines(text)),
  ),
  partition: onText('sep', (text, separator) =>
    partition(text, textOf(separator), text.indexOf(textOf(separator)), [text, '', '']),
  ),
  rpartition: onText('sep', (text, separator) =>
    partition(text, textOf(separator), text.lastIndexOf(textOf(separator)), ['', '', text]),
  ),
  join: onText('items', (text, items) => joined(itemsOf(items).map(textOf), text)),
  replace: onText('old new count?', (text, old, fresh, count = null) =>
    replace(text, textOf(old), textOf(fresh), count === null ? -1 : wholeOf(count)),
  ),
  startswith: onText('prefix', (text, prefix) => alternatives(prefix).some((start) => text.startsWith(start))),
  endswith: onText('suffix', (text, suffix) => alternatives(suffix).some((end) => text.endsWith(end))),
  removeprefix: onText('prefix', (text, prefix) =>
    text.startsWith(textOf(prefix)) ? text.slice(textOf(prefix).length) : text,
  ),
  removesuffix: onText('suffix', (text, suffix) =>
    text.endsWith(textOf(suffix)) ? text.slice(0, text.length - textOf(suffix).length) : text,
  ),
  find: onText('sub start?', (text, part, start = 0) =>
    position(text, text.indexOf(textOf(part), Array.from(text).slice(0, wholeOf(start)).join('').length)),
  ),
  rfind: onText('sub', (text, part) => position(text, text.lastIndexOf(textOf(part)))),
  index: onText('sub', (text, part) =>
    text.includes(textOf(part)) ? position(text, text.indexOf(textOf(part))) : fail('index() did not find the text'),
  ),
  count: onText('sub', (text, part) => pieces(text, textOf(part)).length - 1),
  ljust: onText('width fillchar?', (text, width, padding = ' ') => padded(text, wholeOf(width), '<', textOf(padding))),
  rjust: onText('width fillchar?', (text, width, padding = ' ') => padded(text, wholeOf(width), '>', textOf(padding))),
  center: onText('width? fillchar?', (text, width = 80, padding = ' ') => {
    const leansRight = wholeOf(width) % 2 === 1 && Array.from(text).length % 2 === 0 && text.length < wholeOf(width);
    return padded(leansRight ? textOf(padding) + text : text, wholeOf(width), '^', textOf(padding));
  }),
  zfill: onText('width', (text, width) => {
    const sign = /^[-+]?/.exec(text)?.[0] ?? '';
    return sign + padded(text.slice(sign.length), wholeOf(width) - sign.length, '>', '0');
  }),
  format: (input, args) => braceFormat(textOf(input), args),
  isdigit: matches(/^\p{Nd}+$/u),
  isnumeric: matches(/^\p{N}+$/u),
  isalpha: matches(/^\p{L}+$/u),
  isalnum: matches(/^[\p{L}\p{N}]+$/u),
  isspace: matches(/^\s+$/),
  islower: onText('', (text) => text === text.toLowerCase() && text !== text.toUpperCase()),
  isupper: onText('', (text) => text === text.toUpperCase() && text !== text.toLowerCase()),
} satisfies Builtins;

export function capitalize(text: string): string {
  return text.toLowerCase().replace(/^./su, (first) => first.toUpperCase());
}

export function lines(text: string): string[] {
  const all = text.split(/\r\n|[\n\r]/);
  return all.at(-1) === '' ? all.slice(0, -1) : all;
}

export function mirror(text: string): string {
  return Array.from(text).reverse().join('');
}

function strip(text: string, chars: Datum, left: boolean, right: boolean): string {
  if (chars === null) return left && right ? text.trim() : left ? text.trimStart() : text.trimEnd();
  const [all, unwanted] = [Array.from(text), new Set(textOf(chars))];
  const stays = (character: string): boolean => !unwanted.has(character);
  if (!all.some(stays)) return '';
  return all.slice(left ? all.findIndex(stays) : 0, right ? all.findLastIndex(stays) + 1 : all.length).join('');
}

function split(text: string, separator: Datum, most: number): string[] {
  if (separator === null) {
    const words = [...text.matchAll(/\S+/g)];
    const rest = most >= 0 ? words[most] : undefined;
    return [
      ...words.slice(0, rest ? most : undefined).map(([word]) => word),
      ...(rest ? [text.slice(rest.index)] : []),
    ];
  }
  const mark = textOf(separator) || fail('text cannot be split at an empty separator');
  const parts = text.split(mark);
  return most < 0 || parts.length <= most + 1 ? parts : [...parts.slice(0, most), parts.slice(most).join(mark)];
}

function pieces(text: string, separator: string): string[] {
  return separator === '' ? ['', ...Array.from(text), ''] : text.split(separator);
}

function replace(text: string, old: string, fresh: string, count: number): string {
  const parts = pieces(text, old);
  if (count < 0) return joined(parts, fresh);
  return [joined(parts.slice(0, count + 1), fresh), ...parts.slice(count + 1)].join(old);
}

function partition(text: string, separator: string, at: number, otherwise: string[]): Datum {
  return tuple(at === -1 ? otherwise : [text.slice(0, at), separator, text.slice(at + separator.length)]);
}

/** Python counts characters, not UTF-16 units. */
function position(text: string, index: number): number {
  return index === -1 ? -1 : Array.from(text.slice(0, index)).length;
}
