import type { Token } from 'nunjucks/src/parser.js';
import { failSyntax } from '../runtime/error.ts';

/** `${#name}` is the shell's, never the start of a comment. */
export const JINJA_START = /\{[{%]|(?<!\$)\{#|\{#(?![\w@*}])/;
export const AS_TEXT = 'To keep braces as they are, put them between {% raw %} and {% endraw %}.';

const RAW = /\{%[-+]?\s*raw\s*(?:-%\}\s*|\+?%\})/y;
const END_RAW = /\{%([-+]?)\s*endraw\s*([-+]?)%\}/g;
const WORD =
  /(?<string>'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*")|(?<float>(?<!\.)\d[\d_]*(?:\.\d[\d_]*(?:e[+-]?\d+)?|e[+-]?\d+))|(?<int>0x[\da-f_]+|0o[0-7_]+|0b[01_]+|\d[\d_]*)|(?<symbol>[\p{L}_][\p{L}\p{N}_]*)|(?<operator>\/\/|\*\*|[=!<>]=|[-+*/%~|.,:=<>()[\]{}])/iuy;
const SPACE = /\s*/y;

export interface WhiteSpace {
  readonly trimBlocks: boolean;
  readonly lstripBlocks: boolean;
}

/**
 * Tokens for nunjucks' parser, with Jinja2's white space control already applied. Its own lexer loses backslashes,
 * ends `{{ {'a': {}} }}` early, refuses a lone `#}` and knows no offsets.
 */
export function jinjaTokens(source: string, control: WhiteSpace, start: number): Token[] {
  const tokens: Token[] = [];
  const opening = new RegExp(JINJA_START, 'g');
  const addText = (from: number, to: number, sign: string, block: boolean): void => {
    let text = source.slice(from, to);
    if (sign === '-') text = text.trimEnd();
    else if (block && control.lstripBlocks && sign !== '+') {
      const line = source.lastIndexOf('\n', to - 1) + 1;
      if (line >= from && /^[ \t]*$/.test(source.slice(line, to))) text = source.slice(from, line);
    }
    if (text !== '') tokens.push(token('data', text, from));
  };
  const after = (end: number, sign: string, block: boolean): number => {
    if (sign === '-') return end + (matchAt(SPACE, source, end)?.[0].length ?? 0);
    return block && control.trimBlocks && sign !== '+' ? end + (matchAt(/\r?\n/y, source, end)?.[0].length ?? 0) : end;
  };

  let position = start;
  for (let found; (found = matchAt(opening, source, position));) {
    const sign = matchAt(/[-+]/y, source, found.index + 2)?.[0] ?? '';
    const inside = found.index + 2 + sign.length;
    const block = found[0] !== '{{';
    addText(position, found.index, sign, block);
    const raw = matchAt(RAW, source, found.index);
    if (raw) {
      const from = found.index + raw[0].length;
      const end = matchAt(END_RAW, source, from) ?? failSyntax('{% raw %} has no {% endraw %}', found.index);
      addText(from, end.index, end[1] ?? '', true);
      position = after(end.index + end[0].length, end[2] ?? '', true);
    } else if (found[0] === '{#') {
      const end = matchAt(/([-+]?)#\}/g, source, inside) ?? failSyntax('"{#" has no "#}"', found.index, AS_TEXT);
      position = after(end.index + end[0].length, end[1] ?? '', true);
    } else {
      const [kind, closer, closing] = block ? ['block', '%}', /([-+]?)%\}/y] : ['variable', '}}', /(-?)\}\}/y];
      if (!block) refuseGoBraces(source, found.index);
      tokens.push(token(`${kind}-start`, found[0], found.index));
      const stop = readWords(source, inside, tokens, closing);
      const end =
        matchAt(closing, source, stop) ?? failSyntax(`"${found[0]}" has no "${closer}"`, found.index, AS_TEXT);
      tokens.push(token(`${kind}-end`, closer, stop));
      position = after(stop + end[0].length, end[1] ?? '', block);
    }
  }
  addText(position, source.length, '', false);
  return tokens;
}

export function expressionTokens(source: string): Token[] {
  const tokens: Token[] = [];
  readWords(source, 0, tokens);
  return tokens;
}

export function token(type: string, value: string, offset: number): Token {
  return { type, value, lineno: 0, colno: offset };
}

function readWords(source: string, start: number, tokens: Token[], closing?: RegExp): number {
  let openBraces = 0;
  for (let position = start; ;) {
    position += matchAt(SPACE, source, position)?.[0].length ?? 0;
    if (position >= source.length || (closing && openBraces <= 0 && matchAt(closing, source, position)))
      return position;
    const found = matchAt(WORD, source, position) ?? refuseCharacter(source, position);
    const type = Object.entries(found.groups ?? {}).find(([, text]) => text !== undefined)?.[0] ?? '';
    openBraces += Number(found[0] === '{') - Number(found[0] === '}');
    tokens.push(token(type, found[0], position));
    position += found[0].length;
  }
}

function refuseCharacter(source: string, position: number): never {
  const character = String.fromCodePoint(source.codePointAt(position) ?? 0);
  if (`'"`.includes(character)) failSyntax('this quote is never closed', position);
  const hint = '!&'.includes(character) ? 'Write the words not, and, or.' : AS_TEXT;
  return failSyntax(`unexpected "${character}" in an expression`, position, hint);
}

function refuseGoBraces(source: string, position: number): void {
  const found = matchAt(
    /\{\{-?\s*(?:(?:json|range|index|println|printf|with|len) +)?\.[^{}\n]*\}\}/y,
    source,
    position,
  );
  if (!found) return;
  const suggestion = `To pass it on as it is, write {% raw %}${found[0]}{% endraw %}`;
  failSyntax(`${found[0]} is another program's template, not an expression`, position, suggestion);
}

function matchAt(pattern: RegExp, source: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(source);
}
