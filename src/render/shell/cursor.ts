import { InnerError } from '../runtime/error.ts';

/** Stands for a value in the text that is scanned. No code or value holds one. */
export const HOLE = '\0';

export interface Slot {
  readonly text: string;
  readonly offset: number;
  readonly encoded: boolean;
  readonly inList: boolean;
  /** Set by the scan, unless the value is written into the code. */
  variable?: string;
}

export interface HereDocument {
  readonly delimiter: string;
  readonly quoted: boolean;
  readonly stripsTabs: boolean;
  /** Where in `out` the delimiter was written. */
  readonly written: number;
}

/** `text` is the body of a here-document, where quotes are ordinary characters. */
export type Quoting = 'none' | 'double' | 'text';

/** Commands hold words, words hold expansions, and expansions hold both again: they go back up through these. */
export interface Grammar {
  scanCommands(cursor: Cursor, nested?: boolean): void;
  scanPart(cursor: Cursor, quoting: Quoting, filling: Filling): void;
}

/** The scan copies `source` to `out`, and fills each hole as its context needs. */
export interface Cursor {
  readonly grammar: Grammar;
  readonly source: string;
  position: number;
  readonly out: string[];
  readonly slots: readonly Slot[];
  /** Shared with the cursors over parts of the text. */
  readonly taken: { count: number };
  /** Here-documents that start after the next newline. */
  pending: HereDocument[];
  /** Whether values must not be written in, as they would spell a here-document's delimiter. */
  readonly apart?: boolean;
}

/** This set is part of every hash: it can never change. */
export const isHarmless = (text: string): boolean => /^[A-Za-z0-9_./:@%+,=-]+$/.test(text);

export const atEnd = (cursor: Cursor): boolean => cursor.position >= cursor.source.length;
export const peek = (cursor: Cursor, ahead = 0): string => cursor.source.charAt(cursor.position + ahead);

/** What a sticky pattern matches at the cursor. */
export function look(cursor: Cursor, pattern: RegExp): string {
  pattern.lastIndex = cursor.position;
  return pattern.exec(cursor.source)?.[0] ?? '';
}

export function copy(cursor: Cursor, length = 1): void {
  cursor.out.push(cursor.source.slice(cursor.position, cursor.position + length));
  cursor.position += length;
}

export function replace(cursor: Cursor, length: number, text: string): void {
  cursor.out.push(text);
  cursor.position += length;
}

/** The text ahead, with its values written in. */
export function filled(cursor: Cursor, text: string): string {
  let index = cursor.taken.count;
  return text.replaceAll(HOLE, () => cursor.slots[index++]?.text ?? '');
}

export function nextSlot(cursor: Cursor): Slot {
  const slot = cursor.slots[cursor.taken.count];
  if (!slot) throw new Error('more holes than values');
  return slot;
}

export interface Filling {
  /** What goes before and after `${variable}`. */
  readonly around?: readonly [string, string];
  /** Whether even a harmless value would turn into syntax here. */
  readonly apart?: boolean;
  readonly takesList?: boolean;
}

export function fill(cursor: Cursor, { around = ['', ''], apart = false, takesList = false }: Filling): void {
  const slot = nextSlot(cursor);
  if (slot.inList && !takesList)
    refuse(slot, 'a list gives several words, and only one fits here', "Join it: | join(' ')");
  cursor.taken.count++;
  if (isHarmless(slot.text) && !apart && !cursor.apart) return replace(cursor, 1, slot.text);
  slot.variable = `_urk_${cursor.taken.count}`;
  return replace(cursor, 1, `${around[0]}\${${slot.variable}}${around[1]}`);
}

/** Bash runs commands that it finds in an arithmetic operand, however that is quoted. */
export function requireInteger(slot: Slot): void {
  if (slot.inList || !/^[-+]?\d+$/.test(slot.text)) {
    refuse(slot, 'only a whole number can be used in shell arithmetic', 'Convert it with | int.');
  }
}

export function refuse({ offset }: Slot, message: string, suggestion?: string): never {
  throw new InnerError(message, { rule: 'unsafe-shell', offset, suggestion });
}
