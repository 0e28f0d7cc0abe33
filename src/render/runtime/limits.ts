import { InnerError } from './error.ts';

const MAX_STEPS = 10_000_000;
const MAX_ITEMS = 1_000_000;
const MAX_CHARACTERS = 32 * 1024 * 1024;
const MAX_DEPTH = 100;
export const ITEMS_PER_STEP = 8;
const CHARACTERS_PER_STEP = 32;

let steps = 0;
let depth = 0;

/** Gives one render its own allowance; renders nest when a scope renders a variable. */
export function metered<T>(work: () => T): T {
  const outer = { steps, depth };
  [steps, depth] = [0, 0];
  try {
    return work();
  } finally {
    ({ steps, depth } = outer);
  }
}

export function spend(count = 1): void {
  steps += count;
  if (steps > MAX_STEPS) exceeded('the template takes more than 10 million steps');
}

/** Call before making a list, where its size is known. */
export function allowItems(count: number): void {
  if (count > MAX_ITEMS) exceeded('the template makes a list of more than a million items');
  spend(Math.max(0, count) / ITEMS_PER_STEP);
}

/** Call before making text, where its size is known. Only `added` characters count as new work. */
export function allowCharacters(count: number, added = count): void {
  if (count > MAX_CHARACTERS) exceeded('the template makes more than 32 MiB of text');
  spend(Math.max(0, added) / CHARACTERS_PER_STEP);
}

export function deeper<T>(work: () => T): T {
  if (depth >= MAX_DEPTH) exceeded(`macros, includes or recursive loops nest more than ${MAX_DEPTH} deep`);
  depth++;
  try {
    return work();
  } finally {
    depth--;
  }
}

export function exceeded(message: string): never {
  throw new InnerError(message, { rule: 'render-limit' });
}
