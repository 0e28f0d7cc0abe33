import { oneLine, refine, type OptionalField } from './index.ts';
import { FieldError } from './kind.ts';
import { bracketText, readBracket, SHORTHANDS } from './pattern-bracket.ts';

/** A regular expression, spelled so that every awk and sed read it alike, byte by byte. */
export interface Pattern {
  readonly written: string;
  readonly awk: string;
  readonly sed: string;
  readonly groups: number;
}

interface Piece {
  readonly awk: string;
  readonly sed: string;
}

interface Cursor {
  rest: string;
  groups: number;
}

const MAX_REPEATS = 255;
const MAX_LENGTH = 20_000;
const MAX_GROUPS = 100;

export function pattern(description: string): OptionalField<Pattern> {
  return refine(oneLine(description), parsePattern, ({ written }) => written);
}

/** Takes POSIX extended syntax plus `\d`, `\s` and `\w`. Throws a `FieldError` for anything else. */
export function parsePattern(written: string): Pattern {
  if (/[^\P{Cc}\t]/u.test(written)) throw new FieldError('a pattern cannot hold a control character');
  const cursor: Cursor = { rest: written, groups: 0 };
  const { awk, sed } = readAlternatives(cursor);
  if (cursor.rest !== '') throw invalid('a ")" closes nothing', 'Write \\) for the character itself.');
  return { written, awk, sed, groups: cursor.groups };
}

function readAlternatives(cursor: Cursor): Piece {
  const branches: Piece[] = [];
  do {
    const pieces: Piece[] = [];
    while (!/^(?:[|)]|$)/.test(cursor.rest)) pieces.push(readRepeated(cursor));
    if (pieces.length === 0) throw invalid('an alternative or a group is empty', 'Write (a)? for an optional part.');
    branches.push(join(pieces, ''));
  } while (take(cursor, /^\|/));
  return join(branches, '|');
}

function readRepeated(cursor: Cursor): Piece {
  const atom = readAtom(cursor);
  const [repeat, least, comma, most] = take(cursor, /^(?:[*+?]|\{(\d+)(,?)(\d*)\})/) ?? [];
  if (repeat === undefined) return atom;
  if (/^[$^]$/.test(atom.sed)) throw invalid(`"${repeat}" has nothing to repeat`);
  if (/^\P{ASCII}$/u.test(atom.sed)) throw invalid(`"${atom.sed}" is several bytes`, `Write (${atom.sed})${repeat}.`);
  if (/^(?:[*+?]|\{\d)/.test(cursor.rest)) throw invalid('lazy and doubled repeats, such as *?, are not POSIX');
  const awk = least === undefined ? atom.awk + repeat : spellOut(atom.awk, Number(least), comma ? most : least);
  return { awk, sed: atom.sed + repeat };
}

/** mawk has no intervals. */
function spellOut(atom: string, least: number, most = ''): string {
  const optional = most === '' ? 0 : Number(most) - least;
  if (optional < 0 || Number(most || 1) === 0 || least + optional > MAX_REPEATS) {
    throw invalid(`a count of repeats must rise, and end between 1 and ${MAX_REPEATS}`);
  }
  if (atom.length * (least + optional) > MAX_LENGTH) throw invalid('its repeats make it too large');
  return atom.repeat(least) + (most === '' ? `${atom}*` : `(${atom}`.repeat(optional) + ')?'.repeat(optional));
}

function readAtom(cursor: Cursor): Piece {
  if (take(cursor, /^\(\?/)) throw invalid('groups that start with "(?" are not POSIX');
  if (take(cursor, /^\(/)) return readGroup(cursor);
  if (cursor.rest.startsWith('[')) {
    const { text, length } = readBracket(cursor.rest);
    cursor.rest = cursor.rest.slice(length);
    return same(text);
  }
  if (/^\{,\d+\}/.test(cursor.rest)) throw invalid('a count of repeats needs its lower bound', 'Write {0,n}.');
  const [, escaped, character = ''] = take(cursor, /^(\\?)(.?)/su) ?? [];
  if (escaped) return same(escapedText(character));
  if ('*+?'.includes(character)) throw invalid(`"${character}" has nothing to repeat`);
  return same('.^$'.includes(character) ? character : literal(character));
}

function readGroup(cursor: Cursor): Piece {
  if (++cursor.groups > MAX_GROUPS) throw invalid(`it has more than ${MAX_GROUPS} groups`);
  const { awk, sed } = readAlternatives(cursor);
  if (!take(cursor, /^\)/)) throw invalid('a "(" is never closed', 'Write \\( for the character itself.');
  return { awk: `(${awk})`, sed: `(${sed})` };
}

function escapedText(character: string): string {
  const members = SHORTHANDS.get(character);
  if (members) return bracketText(members, false);
  if (character === '') throw invalid('it ends in a backslash');
  if (!/[\p{L}\p{N}<>]/u.test(character)) return literal(character);
  const suggestion = 'DSW'.includes(character) ? `Write [^\\${character.toLowerCase()}].` : undefined;
  throw invalid(`\\${character} is not supported, only POSIX extended syntax with \\d, \\s and \\w`, suggestion);
}

function literal(character: string): string {
  if ('\\^['.includes(character)) return `\\${character}`;
  return '.$*+?(){}|'.includes(character) ? `[${character}]` : character;
}

function take(cursor: Cursor, start: RegExp): RegExpExecArray | undefined {
  const found = start.exec(cursor.rest) ?? undefined;
  if (found) cursor.rest = cursor.rest.slice(found[0].length);
  return found;
}

const same = (text: string): Piece => ({ awk: text, sed: text });

function join(pieces: readonly Piece[], separator: string): Piece {
  return { awk: pieces.map(({ awk }) => awk).join(separator), sed: pieces.map(({ sed }) => sed).join(separator) };
}

function invalid(reason: string, suggestion?: string): FieldError {
  return new FieldError(`invalid pattern: ${reason}`, { suggestion });
}
