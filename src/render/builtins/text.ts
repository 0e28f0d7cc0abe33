import { isDict, isList, itemsOf, truthy, tuple, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { wholeOf } from '../runtime/numbers.ts';
import { joined, repeated, textOf } from '../runtime/print.ts';
import { takes, type Builtins } from './builtin.ts';
import { percentFormat } from '../runtime/format.ts';
import { capitalize, lines, onText, stringMethods } from './strings.ts';
import { dialect } from '../runtime/surroundings.ts';

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&#34;',
  "'": '&#39;',
};
/** Beginning, decoration and end. */
const COMMENTS = new Map([
  ['plain', ['', '# ', '']],
  ['erlang', ['', '% ', '']],
  ['c', ['', '// ', '']],
  ['cblock', ['/*', ' * ', ' */']],
  ['xml', ['<!--', ' - ', '-->']],
]);

const { upper, lower, replace, center, split, strip } = stringMethods;
const escape = onText('', (text) => text.replace(/[&<>"']/g, (character) => ENTITIES[character] ?? character));

export const textFilters: Builtins = {
  upper,
  lower,
  replace,
  center,
  split,
  trim: strip,
  capitalize: stringMethods.capitalize,
  title: onText('', (text) => text.replace(/[^-\s({[<]+/g, capitalize)),
  escape,
  e: escape,
  safe: takes('', (input) => input),
  wordcount: onText('', (text) => text.match(/[\p{L}\p{N}_]+/gu)?.length ?? 0),
  format: (input, { positional, named }) => percentFormat(textOf(input), named.size > 0 ? named : tuple(positional)),
  indent: onText('width? first? blank?', (text, width = 4, first = false, blank = false) => {
    const margin = typeof width === 'string' ? width : repeated(' ', wholeOf(width));
    const indents = (line: string, index: number): boolean =>
      index === 0 ? truthy(first) : line !== '' || truthy(blank);
    return joined(
      lines(`${text}\n`).map((line, index) => (indents(line, index) ? margin + line : line)),
      '\n',
    );
  }),
  truncate: onText('length? killwords? end? leeway?', (text, length = 255, kill = false, end = '...', leeway = 5) => {
    const characters = Array.from(text);
    if (characters.length <= wholeOf(length) + wholeOf(leeway)) return text;
    const kept = characters.slice(0, Math.max(0, wholeOf(length) - textOf(end).length)).join('');
    return (truthy(kill) || !kept.includes(' ') ? kept : kept.slice(0, kept.lastIndexOf(' '))) + textOf(end);
  }),
  wordwrap: onText('width? break_long_words? wrapstring?', (text, width = 79, breaks = true, separator = '\n') =>
    joined(
      lines(text).flatMap((line) => wrap(line, wholeOf(width), truthy(breaks))),
      textOf(separator),
    ),
  ),
  urlencode: takes('', (input) => {
    if (!isDict(input) && !isList(input)) return percentEncode(input).replaceAll('%2F', '/');
    const pairs = isDict(input) ? [...input] : input.map(itemsOf);
    return pairs.map((pair) => pair.map(percentEncode).join('=').replaceAll('%20', '+')).join('&');
  }),
  comment: onText('style? decoration? beginning? end? prefix? postfix? prefix_count? postfix_count?', comment),
};

function comment(text: string, style: Datum = 'plain', ...options: (Datum | undefined)[]): string {
  const [start = '', usual = '', finish = ''] =
    COMMENTS.get(textOf(style)) ?? fail(`the styles of comment are ${[...COMMENTS.keys()].join(', ')}`);
  const option = (index: number, otherwise: string): string => textOf(options[index] ?? otherwise);
  const decoration = option(0, usual);
  const [beginning, end] = [option(1, start), option(2, finish)];
  const [prefix, postfix] = [option(3, decoration.trimEnd()), option(4, decoration.trimEnd())];
  // Ansible also trims a line that ends in the decoration.
  const isBare = (line: string): boolean => line === '' || (dialect() !== undefined && line.endsWith(decoration));
  const body = text
    .split('\n')
    .map((line, index, all) =>
      isBare(line) && index < all.length - 1
        ? (decoration + line).slice(0, line.length) + decoration.trimEnd()
        : decoration + line,
    );
  const head =
    (beginning && `${beginning}\n`) +
    repeated(prefix && (prefix === '\n' ? prefix : `${prefix}\n`), wholeOf(options[5] ?? 1));
  return head + joined(body, '\n') + repeated(`\n${postfix}`, wholeOf(options[6] ?? 1)) + (end && `\n${end}`);
}

function wrap(line: string, width: number, breaksWords: boolean): string[] {
  if (width < 1) fail('the width must be at least 1');
  const rows: string[] = [];
  let row = '';
  for (let word of line.match(/\s+|\S+/g) ?? []) {
    while (row.length + word.length > width && word.trim() !== '') {
      const room = breaksWords && word.length > width ? Math.max(0, width - row.length) : 0;
      if (room === 0 && row === '') break;
      rows.push((row + word.slice(0, room)).trimEnd());
      [row, word] = ['', word.slice(room)];
    }
    row += word;
  }
  return [...rows, row.trimEnd()];
}

function percentEncode(datum: Datum): string {
  const encoded = encodeURIComponent(Buffer.from(textOf(datum)).toString());
  return encoded.replace(/[!'()*]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);
}
