import { atEnd, copy, fill, HOLE, look, nextSlot, peek, refuse, replace, requireInteger } from './cursor.ts';
import type { Cursor, Filling, Quoting } from './cursor.ts';

export function scanDollar(cursor: Cursor, quoting: Quoting, filling: Filling): void {
  const next = peek(cursor, 1);
  if (next === '{') return scanParameter(cursor, quoting);
  if (next === "'" && quoting === 'none') return scanDollarQuotes(cursor);
  if (next === '[' && scanArithmetic(cursor, '$[')) return;
  if (next === '(' && peek(cursor, 2) === '(' && scanArithmetic(cursor, '$((')) return;
  if (next === '(') return scanSubstitution(cursor);
  // A value never names a variable, nor lengthens a name.
  const variable = look(cursor, /\$(?:\\\n)*(?:[A-Za-z_](?:\w|\\\n)*|[\d$#?!@*-])?/y);
  const joins = peek(cursor, variable.length) === HOLE;
  replace(cursor, variable.length, joins && /^\$(?:\\\n)*$/.test(variable) ? `\\${variable}` : variable);
  if (joins) fill(cursor, { ...filling, apart: true });
}

/** `$'...'`, where a value written in could finish an escape such as `\x4`. */
function scanDollarQuotes(cursor: Cursor): void {
  copy(cursor, 2);
  while (!atEnd(cursor) && peek(cursor) !== "'") {
    if (peek(cursor) === HOLE) fill(cursor, { around: [`'"`, `"$'`], apart: true });
    else if (peek(cursor) !== '\\') copy(cursor);
    else if (peek(cursor, 1) === HOLE) replace(cursor, 1, '\\\\');
    else copy(cursor, 2);
  }
  copy(cursor);
}

function scanSubstitution(cursor: Cursor): void {
  const { pending } = cursor;
  cursor.pending = [];
  copy(cursor, 2);
  cursor.grammar.scanCommands(cursor, true);
  copy(cursor);
  cursor.pending = [...pending, ...cursor.pending];
}

/** False, with nothing read, for what only looks like arithmetic: `((a; b) | c)`. */
export function scanArithmetic(cursor: Cursor, opener: '$((' | '((' | '$['): boolean {
  const [open, closer] = opener === '$[' ? ['[', ']'] : ['(', '))'];
  let end = cursor.position + opener.length;
  for (let depth = 0; end < cursor.source.length; end++) {
    if (cursor.source[end] === open) depth++;
    else if (cursor.source[end] === closer[0] && depth-- === 0) break;
  }
  if (!cursor.source.startsWith(closer, end)) return false;
  copy(cursor, opener.length);
  scanNumbers(cursor, () => cursor.position >= end);
  if (cursor.position === end) copy(cursor, closer.length);
  return true;
}

/** A command within arithmetic may take any value: only what it prints is calculated with. */
function scanNumbers(cursor: Cursor, done: () => boolean): void {
  while (!atEnd(cursor) && !done()) {
    const [command, first] = [look(cursor, /`|\$\((?!\()/y), cursor.taken.count];
    cursor.grammar.scanPart(cursor, 'text', {});
    if (!command) cursor.slots.slice(first, cursor.taken.count).forEach(requireInteger);
  }
}

function scanParameter(cursor: Cursor, outer: Quoting): void {
  copy(cursor, look(cursor, /\$\{[#!]?(?:\w+|[@*#?$!-])?/y).length);
  if (peek(cursor) === '[') {
    scanNumbers(cursor, () => peek(cursor) === ']');
    copy(cursor);
  }
  if (peek(cursor) === HOLE)
    refuse(nextSlot(cursor), 'a value cannot name a shell variable', 'Insert it as code with | raw.');
  const operator = look(cursor, /:?[-=+?]|[#%/^,:]/y);
  if (operator === ':') scanNumbers(cursor, () => peek(cursor) === '}');
  // In a pattern, quotes are quotes whatever surrounds the expansion.
  const quoting = /[#%/^,]/.test(operator) ? 'none' : outer;
  const filling: Filling = { around: quoting === 'none' ? ['"', '"'] : ['', ''], apart: true };
  while (!atEnd(cursor) && peek(cursor) !== '}') {
    // Here a double quote opens a quotation, even within another.
    cursor.grammar.scanPart(cursor, peek(cursor) === '"' ? 'none' : quoting, filling);
  }
  copy(cursor);
}

/** The shell takes one layer of backslashes off, and then reads the commands; so does this. */
export function scanBackticks(cursor: Cursor, quoting: Quoting): void {
  copy(cursor);
  const body = look(cursor, /(?:[^`\\]|\\[^])*/y);
  if (body.includes(HOLE)) {
    const source = body.replace(quoting === 'double' ? /\\([\\`$"])/g : /\\([\\`$])/g, '$1');
    const inner: Cursor = { ...cursor, source, position: 0, out: [], pending: [] };
    cursor.grammar.scanCommands(inner);
    replace(cursor, body.length, inner.out.join('').replace(/[\\`]/g, '\\$&'));
  } else copy(cursor, body.length);
  copy(cursor);
}
