import { LazyMap, Spelled } from '../../spec/value.ts';
import { defined, isDict, isList, own, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { allowCharacters, spend } from '../runtime/limits.ts';
import { float } from '../runtime/numbers.ts';
import { joined, textOf } from '../runtime/print.ts';

export interface JsonStyle {
  readonly indent?: string;
  readonly sortKeys: boolean;
  readonly ascii: boolean;
  readonly separators?: readonly string[];
}

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$/;

/** As Python's `json.dumps` lays it out. A number keeps its spelling where JSON allows that. */
export function writeJson(datum: Datum, style: JsonStyle, margin = '\n'): string {
  spend();
  const value = defined(datum);
  if (value instanceof Spelled) return NUMBER.test(value.text) ? value.text : JSON.stringify(value.value);
  if (typeof value === 'string') {
    allowCharacters(value.length);
    return style.ascii ? JSON.stringify(value).replace(/[^ -~]/g, unicodeEscape) : JSON.stringify(value);
  }
  if (!isList(value) && !isDict(value))
    return value === null || typeof value === 'boolean' ? String(value) : textOf(value);
  const [comma = style.indent === undefined ? ', ' : ',', colon = ': '] = style.separators ?? [];
  const inner = margin + (style.indent ?? '');
  const items = isList(value)
    ? value.map((item) => writeJson(item, style, inner))
    : keysOf(value, style.sortKeys).map(
        (key) => writeJson(key, style) + colon + writeJson(value.get(key) ?? null, style, inner),
      );
  const body =
    style.indent === undefined || items.length === 0
      ? joined(items, comma)
      : inner + joined(items, comma + inner) + margin;
  return isList(value) ? `[${body}]` : `{${body}}`;
}

export function keysOf(map: ReadonlyMap<string, Datum>, sort: boolean): string[] {
  if (map instanceof LazyMap) map.beforePrinting();
  return sort ? [...map.keys()].sort() : [...map.keys()];
}

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** `JSON.parse` alone would move keys such as "10", round long numbers and forget that 2.0 is a float. */
export function readJson(text: string): Datum {
  try {
    JSON.parse(text);
  } catch {
    // Its message quotes the text, which may be a secret.
    fail('the text is not valid JSON');
  }
  const tokens = text.match(/"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[^\s,:[\]{}]+/g) ?? [];
  spend(tokens.length);
  let position = 0;
  const read = (): Datum => {
    const token = tokens[position++] ?? '';
    if (token === '[' || token === '{') {
      const items: Datum[] = [];
      const entries = new Map<string, Datum>();
      while (tokens[position] !== ']' && tokens[position] !== '}') {
        if (token === '[') items.push(read());
        else entries.set(textOf(read()), read());
      }
      position++;
      return own(token === '[' ? items : entries);
    }
    const value = JSON.parse(token) as null | boolean | number | string;
    if (typeof value !== 'number') return value;
    return /[.eE]/.test(token) ? float(value) : Number.isSafeInteger(value) ? value : new Spelled(value, token);
  };
  return read();
}
