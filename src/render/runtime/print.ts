import { LazyMap, Spelled } from '../../spec/value.ts';
import { defined, isDict, isList, isTuple, kindOf, type Datum } from './datum.ts';
import { fail, InnerError } from './error.ts';
import { allowCharacters, spend } from './limits.ts';
import { isOctal } from './python-scalars.ts';
import { dialect, surroundings } from './surroundings.ts';

/** How a datum prints. */
export function textOf(datum: Datum): string {
  const value = defined(datum);
  if (typeof value === 'string') return value;
  if (value !== null || dialect()) return repr(value);
  const suggestion = "Give it a value, or a fallback: | default('', true)";
  throw new InnerError('the value is null, which cannot be printed', { rule: 'null-value', suggestion });
}

/** What `{{ }}` puts out. */
export function printedText(datum: Datum): string {
  const value = defined(datum);
  if (!dialect() || typeof value === 'string') return textOf(value);
  return value === null ? '' : repr(value, dialect()?.tuplesAreLists);
}

/** As Python shows it. Without a dialect, spellings are kept and booleans are in lower case. */
export function repr(datum: Datum, tuplesAsLists = false): string {
  spend();
  const value = defined(datum);
  if (value === null) return 'None';
  if (value instanceof Spelled || typeof value === 'boolean') surroundings().printedScalar?.();
  if (value instanceof Spelled) return dialect() && isOctal(value) ? String(value.value) : value.text;
  if (typeof value === 'boolean' && dialect()) return value ? 'True' : 'False';
  if (typeof value === 'string') return stringRepr(value);
  if (typeof value !== 'object') return String(value);
  if (value instanceof LazyMap) value.beforePrinting();
  if (isDict(value))
    return `{${joined(
      [...value].map(([key, item]) => `${repr(key)}: ${repr(item, tuplesAsLists)}`),
      ', ',
    )}}`;
  if (!isList(value)) fail('a macro cannot be printed', 'Call it: name()');
  const items = joined(
    value.map((item) => repr(item, tuplesAsLists)),
    ', ',
  );
  return isTuple(value) && !tuplesAsLists ? `(${items}${value.length === 1 ? ',' : ''})` : `[${items}]`;
}

/** The keys of maps are text, so `ports[80]` finds the key `80`. */
export function keyOf(datum: Datum): string {
  const value = defined(datum);
  if (value === null || isList(value) || isDict(value)) fail(`${kindOf(value)} cannot be the key of a map`);
  return datum instanceof Spelled ? datum.text : typeof value === 'boolean' ? String(value) : textOf(value);
}

export function joined(texts: readonly string[], separator: string): string {
  allowCharacters(texts.reduce((size, text) => size + text.length + separator.length, 0));
  return texts.join(separator);
}

export function repeated(text: string, count: number): string {
  allowCharacters(text.length * count);
  return text.repeat(Math.max(0, count));
}

const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\', ' ': ' ' };

function stringRepr(text: string): string {
  allowCharacters(text.length);
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(/[\\\p{C}\p{Z}]/gu, (character) => {
    const hex = (character.codePointAt(0) ?? 0).toString(16);
    const [letter, width] = hex.length <= 2 ? ['x', 2] : hex.length <= 4 ? ['u', 4] : ['U', 8];
    return ESCAPES[character] ?? `\\${letter}${hex.padStart(width, '0')}`;
  });
  return mark + escaped.replaceAll(mark, `\\${mark}`) + mark;
}
