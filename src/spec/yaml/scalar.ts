import { getScalarValue, SCALAR_STYLE, type ScalarEvent } from 'js-yaml';
import type { ScalarNode } from '../node.ts';
import { specError, type Place } from '../../model/problem.ts';
import { Spelled } from '../value.ts';
import type { Source } from './source.ts';

const NULL = /^(|~|null|Null|NULL)$/;
const TRUE = /^(true|True|TRUE|yes|Yes|YES|on|On|ON)$/;
const FALSE = /^(false|False|FALSE|no|No|NO|off|Off|OFF)$/;
const NUMBER = /^(0o[0-7]+|0x[\da-fA-F]+|[-+]?(\.\d+|\d+(\.\d*)?)([eE][-+]?\d+)?)$/;

/** What unquoted text stands for. Dates, `1:30` and `1_000` stay text. */
export function plainValue(text: string): ScalarNode['value'] {
  if (NULL.test(text)) return null;
  const value = TRUE.test(text) ? true : FALSE.test(text) ? false : NUMBER.test(text) ? Number(text) : undefined;
  // A commit such as 12e4567 looks like a number that is too large to be one.
  if (value === undefined || value === Infinity || value === -Infinity) return text;
  return String(value) === text ? value : new Spelled(value, text);
}

/** `near` is the place for a value that was left out, and so has none of its own. */
export function scalarNode(event: ScalarEvent, tag: string | undefined, source: Source, near: Place): ScalarNode {
  const text = getScalarValue(source.text, event);
  const place = event.valueStart === -1 ? near : source.placeOf(startOf(event, source.text));
  const placeAt = (offset: number): Place =>
    event.valueStart === -1 ? place : source.placeOf(sourceOffset(event, source.text, text, offset));
  if (tag === '!vault' || tag === '!unsafe') return { type: 'scalar', value: text, tag, place, placeAt };
  const typed = tag === undefined ? event.style === SCALAR_STYLE.PLAIN : tag !== '!!str';
  const value = typed ? plainValue(text) : text;
  const bare = value instanceof Spelled ? value.value : value;
  const fits = {
    '!!int': Number.isInteger(bare),
    '!!float': typeof bare === 'number',
    '!!bool': typeof bare === 'boolean',
    '!!null': bare === null,
  }[tag ?? ''];
  if (fits === false) throw specError('syntax', `this value is not a ${tag}`, place);
  const olderNumber = typed && typeof value === 'string' ? olderNumberOf(value) : undefined;
  return { type: 'scalar', value, place, placeAt, ...(olderNumber !== undefined && { olderNumber }) };
}

/** YAML 1.1 has underscores and base 60. */
function olderNumberOf(text: string): number | undefined {
  if (!/^[-+]?[1-9][\d_]*(?::[0-5]?\d)*$/.test(text)) return undefined;
  const parts = text.replace(/[-+_]/g, '').split(':');
  const number = parts.reduce((sum, part) => sum * 60 + Number(part), 0) * (text.startsWith('-') ? -1 : 1);
  return Number.isSafeInteger(number) ? number : undefined;
}

/** At the opening quote, or at the `|` or `>` of a block. */
function startOf({ style, valueStart }: ScalarEvent, input: string): number {
  if (style === SCALAR_STYLE.PLAIN) return valueStart;
  if (style === SCALAR_STYLE.SINGLE_QUOTED || style === SCALAR_STYLE.DOUBLE_QUOTED) return valueStart - 1;
  const lineStart = input.lastIndexOf('\n', valueStart - 2) + 1;
  return lineStart + Math.max(0, input.slice(lineStart, valueStart).search(/[|>][-+\d]*\s*(#.*\s*)?$/));
}

/** Folding and indentation change only white space, so the value and its source are lined up by their other characters. */
function sourceOffset(event: ScalarEvent, input: string, value: string, offset: number): number {
  if (event.fast) return event.valueStart + Math.min(offset, value.length);
  const visible = (text: string): number => text.replace(/[ \t\n]+/g, '').length;
  let wanted = visible(value.slice(0, offset + 1));
  if (wanted === 0) return event.valueStart + Math.max(0, event.indent);
  const onSpace = visible(value.charAt(offset)) === 0;
  const unit =
    event.style === SCALAR_STYLE.DOUBLE_QUOTED
      ? /\\(?:x..|u.{4}|U.{8}|[^])|[^ \t\n]/g
      : event.style === SCALAR_STYLE.SINGLE_QUOTED
        ? /''|[^ \t\n]/g
        : /[^ \t\n]/g;
  for (const match of input.slice(event.valueStart, event.valueEnd).matchAll(unit)) {
    const valueStart = event.valueStart + match.index;
    const valueEnd = valueStart + match[0].length;
    wanted -= match[0].length === 1 ? 1 : visible(getScalarValue(input, { ...event, valueStart, valueEnd }));
    if (wanted <= 0) return onSpace ? valueEnd : valueStart;
  }
  return event.valueEnd;
}
