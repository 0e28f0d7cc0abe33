import { scalarText } from '../../spec/value.ts';
import { expected, type OptionalField } from './field.ts';
import { FieldError, type FieldInput } from './kind.ts';
import { mode } from './scalars.ts';

const CLAUSE = /^[ugoa]*(?:[-+=](?:[ugo]|[rwxXst]*))+$/;
const ALL = 0o7777;
/** What a clause that names nobody reaches: chmod's reading under the umask 022. */
const UNMASKED = 0o7755;
const WHO: Readonly<Record<string, number>> = { u: 0o4700, g: 0o2070, o: 0o1007, a: ALL };
const RIGHTS: Readonly<Record<string, number>> = { r: 0o444, w: 0o222, x: 0o111, s: 0o6000, t: 0o1000 };
const SHIFTS: Readonly<Record<string, number>> = { u: 6, g: 3, o: 0 };
/** Every host asks for the same few. */
const settled = new Map<string, string>();

/** Four octal digits, or a symbolic mode whose result depends on the present one, for `mode_for` on the host. */
export function fileMode(description: string): OptionalField<string> {
  return permissions(description, (symbols) => symbols);
}

/** Like `fileMode`. To a directory, `X` is `x`. */
export function directoryMode(description: string): OptionalField<string> {
  return permissions(description, (symbols) => symbols.replaceAll('X', 'x'));
}

export function isOctal(permission: string): boolean {
  return /^\d/.test(permission);
}

function permissions(description: string, adapt: (symbols: string) => string): OptionalField<string> {
  const octal = mode(description);
  const read = (input: FieldInput): string => {
    const written = scalarText(input.value()) ?? '';
    if (!/^[-+=a-z]/i.test(written)) return octal.read(input) as string;
    if (written.split(',').every((clause) => CLAUSE.test(clause))) return settle(adapt(written));
    throw expected('a mode in octal, such as 0644, or in symbols, such as u=rw,go-w', written);
  };
  return { ...octal, read };
}

/** Symbols that always give the same mode become its digits, so that the two spellings are one step. */
function settle(symbols: string): string {
  const known = settled.get(symbols);
  if (known) return known;
  const results = new Set(Array.from({ length: ALL + 1 }, (_, present) => applyMode(symbols, present)));
  if ([...results].some((result) => applyMode(symbols, result) !== result)) {
    throw new FieldError(`the mode ${symbols} would change the file again on the next run`);
  }
  const [first = 0] = results;
  const permission = results.size === 1 ? first.toString(8).padStart(4, '0') : symbols;
  settled.set(symbols, permission);
  return permission;
}

/** What chmod makes of a file's mode. */
export function applyMode(symbols: string, present: number): number {
  let bits = present;
  let [who, sign, before] = [0, '', bits];
  for (const letter of symbols) {
    if (letter === ',') {
      [who, sign] = [0, ''];
    } else if ('-+='.includes(letter)) {
      [sign, before] = [letter, bits];
      if (sign === '=') bits &= ~(who || ALL);
    } else if (sign === '') {
      who |= WHO[letter] ?? 0;
    } else {
      const rights = rightsOf(letter, before) & (who || UNMASKED);
      bits = sign === '-' ? bits & ~rights : bits | rights;
    }
  }
  return bits;
}

function rightsOf(letter: string, before: number): number {
  if (letter === 'X') return before & 0o111 ? 0o111 : 0;
  return RIGHTS[letter] ?? ((before >> (SHIFTS[letter] ?? 0)) & 7) * 0o111;
}
