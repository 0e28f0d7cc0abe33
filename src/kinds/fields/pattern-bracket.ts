import { FieldError } from './kind.ts';

/** The characters that a line can hold and a pattern can name. */
const ASCII = ['\t', '\v', '\f', ...Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index))];
const those = (members: RegExp): readonly string[] => ASCII.filter((character) => members.test(character));

export const SHORTHANDS: ReadonlyMap<string, readonly string[]> = new Map([
  ['d', those(/\d/)],
  ['s', those(/\s/)],
  ['w', those(/\w/)],
]);

const CLASSES: ReadonlyMap<string, RegExp> = new Map(
  Object.entries({
    alnum: /[a-z\d]/i,
    alpha: /[a-z]/i,
    blank: /[ \t]/,
    cntrl: /[^ -~]/,
    digit: /\d/,
    graph: /[!-~]/,
    lower: /[a-z]/,
    print: /[ -~]/,
    punct: /[^a-z\d\s]/i,
    space: /\s/,
    upper: /[A-Z]/,
    xdigit: /[a-f\d]/i,
  }),
);

/** Reads the bracket expression that `source` starts with: its portable spelling, and its length in `source`. */
export function readBracket(source: string): { text: string; length: number } {
  if (/^\[:[a-z]+:\]/.test(source)) throw invalid('a class goes inside brackets, as in [[:space:]]');
  const negated = source[1] === '^';
  const start = negated ? 2 : 1;
  const members: string[] = [];
  const item = /\[:(\w*):\]|\\([a-zA-Z\d])|(\\[^a-zA-Z\d]|[^])(?:-(\\[^a-zA-Z\d]|[^\]]))?/y;
  item.lastIndex = start;
  while (item.lastIndex === start || source[item.lastIndex] !== ']') {
    if (/^\[[.=]\w+[.=]\]/.test(source.slice(item.lastIndex))) throw invalid('collating elements are not supported');
    const found = item.exec(source);
    if (!found) throw invalid('a "[" is never closed; write \\[ for the character itself, and \\\\ for a backslash');
    members.push(...membersOf(found));
  }
  return { text: bracketText(members, negated), length: item.lastIndex + 1 };
}

function membersOf([, name, shorthand, from = '', to = from]: RegExpExecArray): readonly string[] {
  if (name !== undefined) {
    const members = CLASSES.get(name);
    if (!members) throw invalid(`there is no class [:${name}:]`);
    return those(members);
  }
  if (shorthand !== undefined) {
    const members = SHORTHANDS.get(shorthand);
    if (!members) throw invalid(`\\${shorthand} is not supported, only \\d, \\s and \\w`);
    return members;
  }
  const [low, high] = [from.slice(-1), to.slice(-1)];
  if (low > '~' || high > '~') throw invalid('brackets can hold only ASCII; write other letters as (ä|ö)');
  if (low > high) throw invalid(`the range ${low}-${high} runs backwards`);
  return ASCII.filter((character) => character >= low && character <= high);
}

/**
 * Tools disagree about a backslash in brackets, so special characters are placed where they need none. The backslash
 * itself is doubled, which is right whether or not it escapes.
 */
export function bracketText(members: readonly string[], negated: boolean): string {
  const has = (character: string): string => (members.includes(character) ? character : '');
  const plain = ASCII.filter((character) => has(character) && !'[]^-\\'.includes(character))
    .join('')
    .replace('0123456789', '0-9')
    .replace('ABCDEFGHIJKLMNOPQRSTUVWXYZ', 'A-Z')
    .replace('abcdefghijklmnopqrstuvwxyz', 'a-z');
  const body = has(']') + plain + has('\\').repeat(2) + has('[') + has('^') + has('-');
  if (negated) return `[^${body}]`;
  if (body === '^') return '\\^';
  return body === '^-' ? '[-^]' : `[${body}]`;
}

function invalid(reason: string): FieldError {
  return new FieldError(`invalid pattern: ${reason}`);
}
