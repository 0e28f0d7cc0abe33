import { posix } from 'node:path';
import { FieldError } from './kind.ts';
import { expected, refine, type OptionalField } from './field.ts';
import { oneLine } from './scalars.ts';

/** A path on the host, normalised: no `.`, `..`, or doubled or trailing slash. */
export function absolutePath(description: string): OptionalField<string> {
  return refine(oneLine(description), normalisePath);
}

export function normalisePath(written: string): string {
  if (written.startsWith('~')) {
    throw new FieldError(`"~" is not expanded in the path ${written}`, {
      suggestion: "Write {{ facts.home }} for the login's home, or the full path for another account's.",
    });
  }
  if (!written.startsWith('/')) throw expected('an absolute path', written);
  return posix.normalize(written).replace(/(?<=.)\/$/, '');
}

/** The name or number of a user or group. A directory service may have put spaces in it: `domain users`. */
export function existingAccount(description: string): OptionalField<string> {
  return refine(oneLine(description), requireAccountName);
}

function requireAccountName(name: string): string {
  const judged = name.replace(/(?<=\S) (?=\S)/g, '-');
  if (/^[\p{L}\p{N}_][\p{L}\p{N}_.@\\-]*\$?$/u.test(judged)) return name;
  const suggestion = name.includes(',') ? 'Where several are allowed, write a list: [a, b].' : undefined;
  throw expected('the name of a user or group', name, suggestion);
}
