import { sha256 } from '../../spec/digest.ts';
import { specError, type Place } from '../../model/problem.ts';

// A task's name is a folder on the host and the key of its cache, so none of this may ever change.

const LONGEST_NAME = 200;
const LONGEST_ITEM = 100;
const DIGEST_LENGTH = 20;

export function checkWrittenName(name: string, what: string, place: Place): void {
  if (name.length > LONGEST_NAME) {
    throw specError('bad-task-name', `a ${what} can have at most ${LONGEST_NAME} characters`, place);
  }
  if (/^[\p{L}\p{N}_@+=,:][\p{L}\p{M}\p{N}_@+=,:.-]*$/u.test(name) && !name.includes('..') && !name.endsWith('.'))
    return;
  const better = name.replace(/[^\p{L}\p{N}_]+/gu, '-').replace(/^-|-$/g, '');
  const suggestion = name.includes('{{')
    ? 'A task with "for_each" is named after each item.'
    : better && `Write "${better}".`;
  const message = `"${name}" cannot be a ${what}: use letters, digits, "-" and "_", with single dots between them`;
  throw specError('bad-task-name', message, place, suggestion || undefined);
}

/** Any text as part of a name. No two texts give the same. */
export function encodeName(text: string): string {
  if (text === '') return '%';
  return text.replace(/[^\w.@+=,:-]/gu, (character) =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

export function itemName(text: string): string {
  return shorten(encodeName(text), LONGEST_ITEM);
}

export function joinNames(prefix: string, name: string): string {
  return prefix === '' ? name : `${prefix}.${name}`;
}

/** The name under which the host knows the task. */
export function finalName(name: string): string {
  return shorten(name, LONGEST_NAME);
}

/** Encoding never gives `%-`, so a shortened name equals no other. */
function shorten(name: string, longest: number): string {
  if (name.length <= longest) return name;
  const digest = sha256(name).slice(0, DIGEST_LENGTH);
  return `${name.slice(0, longest - DIGEST_LENGTH - 2)}%-${digest}`;
}
