import { nodeValue } from '../../spec/node-value.ts';
import { SpecError } from '../../model/problem.ts';
import { Spelled } from '../../spec/value.ts';
import { parseYaml } from '../../spec/yaml/parse.ts';
import { defined, isDict, isList, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { allowCharacters, spend } from '../runtime/limits.ts';
import { joined, textOf } from '../runtime/print.ts';
import { keysOf, unicodeEscape } from './json.ts';

export interface YamlStyle {
  readonly indent: number;
  readonly sortKeys: boolean;
  /** Null puts on one line only the lists and maps that hold no others. */
  readonly flow: boolean | null;
}

/** What YAML 1.1 or 1.2 would read as something other than text. */
const TYPED =
  /^(?:|~|null|true|false|yes|no|on|off|<<|=|[-+]?\.(?:inf|nan)|[-+]?(?:0x[\da-f_]+|0o[0-7]+|0b[01_]+|(?:\d[\d_]*(?::[0-5]?\d)*(?:\.[\d_]*)?|\.\d[\d_]*)(?:e[-+]?\d+)?)|\d{4}-\d\d?-\d\d?(?:[t ].*)?)$/i;
export const MARKED = /^(?:[ #,[\]{}&*!|>'"%@`]|[-?:](?: |$)|---|\.\.\.)|: | #|[ :]$/;
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\ufeff\ufffe\uffff]/gu;

/** Laid out as Ansible does it, but no line is folded, and text with control characters is in double quotes. */
export function writeYaml(datum: Datum, style: YamlStyle): string {
  return `${block(defined(datum), style, '\n')}\n`;
}

export function readYaml(text: string): Datum {
  try {
    const { root } = parseYaml(text, 'text', { secret: true });
    return root ? nodeValue(root) : null;
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    return fail(`the text is not valid YAML: line ${error.problems[0]?.place?.line}: ${error.problems[0]?.message}`);
  }
}

function block(value: Datum, style: YamlStyle, margin: string): string {
  spend();
  const inner = margin + ' '.repeat(style.indent);
  if (!isBlock(value, style)) return inline(value, style, false);
  if (isList(value)) {
    return joined(
      value.map((item) => (isBlock(item, style) ? '-'.padEnd(style.indent) : '- ') + block(item, style, inner)),
      margin,
    );
  }
  const entries = entriesOf(value, style).map(([key, item]) => {
    const start = isList(item) ? margin : inner;
    return `${scalar(key, false)}:${isBlock(item, style) ? start : ' '}${block(item, style, start)}`;
  });
  return joined(entries, margin);
}

export function isBlock(value: Datum, { flow }: YamlStyle): boolean {
  const items = isList(value) ? value : isDict(value) ? [...value.values()] : [];
  return items.length > 0 && (flow === null ? items.some((item) => isList(item) || isDict(item)) : !flow);
}

function inline(value: Datum, style: YamlStyle, nested: boolean): string {
  spend();
  if (isList(value))
    return `[${joined(
      value.map((item) => inline(item, style, true)),
      ', ',
    )}]`;
  if (!isDict(value)) return scalar(defined(value), nested);
  return `{${joined(
    entriesOf(value, style).map(([key, item]) => `${scalar(key, true)}: ${inline(item, style, true)}`),
    ', ',
  )}}`;
}

export function entriesOf(map: Datum, { sortKeys }: YamlStyle): [string, Datum][] {
  return isDict(map) ? keysOf(map, sortKeys).map((key) => [key, map.get(key) ?? null]) : [];
}

function scalar(value: Datum, inFlow: boolean): string {
  // Not every reader takes "yes" for a boolean.
  if (value instanceof Spelled && typeof value.value === 'boolean') return String(value.value);
  if (typeof value !== 'string') return value === null ? 'null' : textOf(value);
  allowCharacters(value.length);
  if (value.search(UNPRINTABLE) !== -1) return JSON.stringify(value).replace(UNPRINTABLE, unicodeEscape);
  const needsQuotes = TYPED.test(value) || MARKED.test(value) || (inFlow && /[,?[\]{}:]/.test(value));
  return needsQuotes ? `'${value.replaceAll("'", "''")}'` : value;
}
