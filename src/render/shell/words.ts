import { atEnd, copy, fill, HOLE, look, peek, replace, type Cursor, type Filling, type Quoting } from './cursor.ts';
import { scanBackticks, scanDollar } from './expansions.ts';

export function scanWord(cursor: Cursor, { apart = false, takesList }: Filling): void {
  // Inside [...] and {...}, even "-" and "," are syntax.
  let bracketed = false;
  while (!atEnd(cursor) && !' \t\n;&|<>()'.includes(peek(cursor))) {
    bracketed ||= '[{'.includes(peek(cursor));
    scanPart(cursor, 'none', { around: ['"', '"'], apart: apart || bracketed, takesList });
  }
}

/** One character, value, quotation or expansion. */
export function scanPart(cursor: Cursor, quoting: Quoting, filling: Filling): void {
  const character = peek(cursor);
  if (character === HOLE) return fill(cursor, filling);
  if (character === '`') return scanBackticks(cursor, quoting);
  if (character === '$') return scanDollar(cursor, quoting, filling);
  if (character === '\\' && peek(cursor, 1) === HOLE) {
    // Unquoted, it would quote the value's first character, which needs none. Elsewhere it is a character of its own.
    replace(cursor, 1, quoting === 'none' ? '' : '\\\\');
    return fill(cursor, { ...filling, apart: true });
  }
  if (character === '\\') return copy(cursor, 2);
  if (quoting === 'none' && character === "'") return scanSingleQuotes(cursor);
  if (quoting === 'none' && character === '"') return scanDoubleQuotes(cursor);
  return copy(cursor);
}

function scanDoubleQuotes(cursor: Cursor): void {
  copy(cursor);
  while (!atEnd(cursor) && peek(cursor) !== '"') scanPart(cursor, 'double', {});
  copy(cursor);
}

function scanSingleQuotes(cursor: Cursor): void {
  copy(cursor);
  while (!atEnd(cursor) && peek(cursor) !== "'") {
    if (peek(cursor) === HOLE) fill(cursor, { around: [`'"`, `"'`] });
    else copy(cursor, look(cursor, /[^'\0]+/y).length);
  }
  copy(cursor);
}
