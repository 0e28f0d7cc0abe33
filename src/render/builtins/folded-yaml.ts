import { defined, isDict, isList, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { allowCharacters, spend } from '../runtime/limits.ts';
import { repr } from '../runtime/print.ts';
import { entriesOf, isBlock, MARKED, type YamlStyle } from './yaml.ts';

/** What YAML 1.1 reads as something other than text. */
const TYPED =
  /^(?:|~|null|Null|NULL|[Tt]rue|TRUE|[Ff]alse|FALSE|[Yy]es|YES|[Nn]o|NO|[Oo]n|ON|[Oo]ff|OFF|<<|=|[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN)|[-+]?(?:0b[01_]+|0[0-7_]*|0x[\da-fA-F_]+|[1-9][\d_]*(?::[0-5]?\d)*|\d[\d_]*(?::[0-5]?\d)+\.[\d_]*)|(?:[-+]?\d[\d_]*\.[\d_]*|\.\d[\d_]*)(?:[eE][-+]\d+)?|\d{4}-\d\d-\d\d|\d{4}-\d\d?-\d\d?[Tt ] *\d\d?:\d\d:\d\d.*)$/;
const NEEDS_ESCAPES = /[^\n -~\u00a0-\u2027\u202a-\ud7ff\ue000-\ufefe\uff00-\ufffd]| \n|\n /;
const ESCAPES: Readonly<Record<string, string>> = {
  '\n': 'n',
  '\t': 't',
  '\r': 'r',
  '\x1b': 'e',
  '"': '"',
  '\\': '\\',
};

/** Byte for byte as libyaml writes it for Ansible, which folds a line once it is past `width`. */
export function foldedYaml(datum: Datum, style: YamlStyle, width: number): string {
  const writer = new Writer(style, width);
  writer.node(datum, -1, false);
  return `${writer.text}\n`;
}

class Writer {
  text = '';
  private column = 0;

  constructor(
    private readonly style: YamlStyle,
    private readonly width: number,
  ) {}

  /** `outer` is the margin of what holds the value, or -1. */
  node(datum: Datum, outer: number, inFlow: boolean, inMap = false): void {
    spend();
    const value = defined(datum);
    const inner = Math.max(0, outer) + this.style.indent;
    if (!isList(value) && !isDict(value)) return this.scalar(value, inner, inFlow);
    const entries: [string | undefined, Datum][] = isList(value)
      ? value.map((item) => [undefined, item])
      : entriesOf(value, this.style);
    const flows = inFlow || !isBlock(value, this.style);
    const margin = flows ? inner : outer < 0 ? 0 : inMap && isList(value) ? outer : inner;
    if (flows) this.word(isList(value) ? '[' : '{');
    entries.forEach(([key, item], index) => {
      if (flows && index > 0) this.write(',');
      if (flows ? this.column > this.width : index > 0 || inMap) this.newLine(margin);
      else if (!flows) this.write(' '.repeat(margin - this.column));
      if (key !== undefined) this.key(key, flows);
      else if (!flows) this.write('-');
      this.node(item, margin, flows, key !== undefined);
    });
    if (flows) this.write(isList(value) ? ']' : '}');
  }

  private key(key: string, inFlow: boolean): void {
    if (key.length > 128 || key.includes('\n'))
      fail('to_yaml cannot write a key of several lines or over 128 characters');
    this.word(quoted(key, inFlow));
    this.write(':');
  }

  private scalar(value: Datum, margin: number, inFlow: boolean): void {
    if (typeof value !== 'string')
      return this.word(
        value === null
          ? 'null'
          : repr(value)
              .toLowerCase()
              .replace(/^(-?\d+)e/, '$1.0e'),
      );
    const text = quoted(value, inFlow);
    const [first = '', ...rest] = text.split(/( +|\n+)/);
    const mark = Number(text !== value);
    this.word(first);
    let position = first.length;
    for (const part of rest) {
      const isInside = position > mark && position + part.length < text.length - mark;
      position += part.length;
      const folds = isInside && this.column > this.width;
      if (part.startsWith('\n')) this.newLine(margin, part);
      else if (folds && part === ' ') this.newLine(margin);
      else if (folds && part.startsWith(' ') && text.startsWith('"')) {
        this.newLine(margin);
        this.write(`\\${part.slice(1)}`);
      } else this.write(part);
    }
  }

  private word(text: string): void {
    this.write(this.column === 0 || ' [{'.includes(this.text.slice(-1)) ? text : ` ${text}`);
  }

  private newLine(margin: number, blankLines = ''): void {
    this.text += `${blankLines}\n`;
    this.column = 0;
    this.write(' '.repeat(margin));
  }

  private write(text: string): void {
    allowCharacters(this.text.length + text.length, text.length);
    this.text += text;
    this.column += text.length;
  }
}

function quoted(text: string, inFlow: boolean): string {
  if (NEEDS_ESCAPES.test(text)) return `"${text.replace(/[^ -~\u00a0-\ud7ff]|["\\\u2028\u2029]/gu, escaped)}"`;
  const needsQuotes =
    TYPED.test(text) || MARKED.test(text) || text.includes('\n') || (inFlow && /[,?[\]{}:]/.test(text));
  return needsQuotes ? `'${text.replaceAll("'", "''")}'` : text;
}

function escaped(character: string): string {
  const hex = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
  const [letter, width] = hex.length <= 2 ? ['x', 2] : hex.length <= 4 ? ['u', 4] : ['U', 8];
  return `\\${ESCAPES[character] ?? letter + hex.padStart(width, '0')}`;
}
