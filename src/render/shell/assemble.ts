import { defined, isDict, isList, kindOf, type Piece } from '../runtime/datum.ts';
import { InnerError, located } from '../runtime/error.ts';
import { printedText } from '../runtime/print.ts';
import { quote } from '../../model/quote.ts';
import type { ShellText } from '../../model/shell-text.ts';
import { scanCommands } from './commands.ts';
import { HOLE, isHarmless, refuse, type Cursor, type Slot } from './cursor.ts';
import { scanPart } from './words.ts';

const SHELL =
  /^#![ \t]*(?:\S*\/(?:env|busybox)[ \t]+(?:-\S+[ \t]+|\w+=\S*[ \t]+)*)?(?:\S*\/)?(?:[bd]?a|m?k|z)?sh(?:\s|$)/;
const NEWLINE = `_urk_nl=$(printf '\\n.'); _urk_nl=\${_urk_nl%.}; `;

/**
 * Values reach the shell as variables that are set before any of the user's code, so no mistake about the quoting
 * context can run one. Only a harmless value is written in, and only where that changes no syntax. `meaning` follows
 * the same split, so two texts with one meaning are the same command.
 */
export function assembleShell(pieces: readonly Piece[]): ShellText {
  const slots: Slot[] = [];
  const source = pieces
    .map((piece) => (typeof piece === 'string' ? withoutNul(piece) : holesFor(piece, slots)))
    .join('');
  if (slots.length === 0) return { code: source, display: source, meaning: [source] };

  const codes = source.split(HOLE);
  const display = codes.map((code, index) => code + (slots[index]?.text ?? '')).join('');
  const firstLine = /^#!.*\n?/.exec(source)?.[0] ?? '';
  const headSlots = slots.slice(0, firstLine.split(HOLE).length - 1);
  for (const slot of headSlots) if (!isHarmless(slot.text)) refuse(slot, 'this value cannot be part of a #! line');
  if (firstLine !== '' && !SHELL.test(display)) return foreign(display, slots);

  const cursor: Cursor = {
    grammar: { scanCommands, scanPart },
    source,
    position: firstLine.length,
    out: [],
    slots,
    taken: { count: headSlots.length },
    pending: [],
  };
  scanCommands(cursor);
  const head = firstLine === '' ? '' : (/^.*\n?/.exec(display)?.[0] ?? '');
  return { code: head + assignments(slots) + cursor.out.join(''), display, meaning: meaningOf(codes, slots) };
}

function holesFor({ value, offset, encoded = false }: Exclude<Piece, string>, slots: Slot[]): string {
  try {
    const whole = defined(value);
    const items = isList(whole) ? whole.map(defined) : [whole];
    for (const item of items) {
      if (isList(item) || isDict(item)) {
        const suggestion = 'Pick a part of it, or write it out with | tojson.';
        throw new InnerError(`${kindOf(item)} is not a shell word`, { rule: 'unsafe-shell', suggestion });
      }
      slots.push({ text: withoutNul(printedText(item)), offset, encoded, inList: isList(whole) });
    }
    return items.map(() => HOLE).join(' ');
  } catch (error) {
    throw located(error, offset);
  }
}

function withoutNul(text: string): string {
  if (text.includes('\0')) throw new InnerError('shell text cannot hold a NUL character', { rule: 'unsafe-shell' });
  return text;
}

/** urk does not know how another language quotes. */
function foreign(code: string, slots: readonly Slot[]): ShellText {
  for (const slot of slots) {
    if (slot.encoded || (isHarmless(slot.text) && !slot.inList)) continue;
    const suggestion = 'Pass it through env, write it as a literal with | tojson, or insert it as code with | raw.';
    refuse(slot, 'this value cannot be kept as text in a script that is not for a shell', suggestion);
  }
  return { code, display: code, meaning: [code] };
}

/** All on one line, so that the user's lines keep their numbers. */
function assignments(slots: readonly Slot[]): string {
  const passed = slots.filter((slot) => slot.variable !== undefined);
  const lines = passed.map(({ variable, text }) => `${variable}=${text.split('\n').map(quote).join('"$_urk_nl"')}; `);
  return (passed.some(({ text }) => text.includes('\n')) ? NEWLINE : '') + lines.join('');
}

function meaningOf(codes: readonly string[], slots: readonly Slot[]): string[] {
  const meaning: string[] = [];
  let code = codes[0] ?? '';
  slots.forEach(({ variable, text }, index) => {
    if (variable !== undefined) meaning.push(code, text);
    code = (variable === undefined ? code + text : '') + (codes[index + 1] ?? '');
  });
  return [...meaning, code];
}
