/** A step's shell text with its templating taken out, so that a shell can parse it without any values. */
export interface Outline {
  /** Starts with a `#!` line. */
  readonly code: string;
  readonly shell: 'sh' | 'bash';
  /** For each character of `code`, its offset in the text as written. */
  readonly origins: readonly number[];
  /** Offsets in `code` at which a value stands. */
  readonly values: ReadonlySet<number>;
  /** False if statements or `raw` make the real code differ from this. */
  readonly exact: boolean;
}

const VALUE = '${URK_VALUE}';
const TAG =
  /\{%-?\s*(raw|verbatim)\s*-?%\}\n?([^]*?)\{%-?\s*end\1\s*-?%\}\n?|\{\{(?:"[^"]*"|'[^']*'|[^"'])*?\}\}|\{%[-+]?\s*(\w+)[^]*?%\}\n?|(?<!\$)\{#[^]*?#\}\n?/dg;

/** Takes the first branch of every `if`, and a loop's body once. Undefined for other interpreters, and for macros. */
export function outline(text: string, isJinja: boolean): Outline | undefined {
  const interpreter = /^#!\s*(?:\S*\/env\s+(?:-S\s+)?)?(?:\S*\/)?(\S*)/.exec(text)?.[1];
  if (interpreter !== undefined && !['sh', 'dash', 'ash', 'bash'].includes(interpreter)) return undefined;
  let code = '';
  let exact = true;
  const origins: number[] = [];
  const values = new Set<number>();
  /** For each open `if` or `for`, whether it has reached a later branch. */
  const skipping: boolean[] = [];
  const add = (piece: string, origin: number, copied: boolean): void => {
    if (skipping.includes(true)) return;
    if (piece === VALUE && !copied) values.add(code.length);
    code += piece;
    for (let index = 0; index < piece.length; index++) origins.push(copied ? origin + index : origin);
  };

  if (interpreter === undefined) add('#!/bin/sh\n', 0, false);
  let position = 0;
  for (const match of isJinja ? text.matchAll(TAG) : []) {
    const [tag, , verbatim, statement] = match;
    add(text.slice(position, match.index), position, true);
    position = match.index + tag.length;
    if (verbatim !== undefined) add(verbatim, match.indices?.[2]?.[0] ?? match.index, true);
    else if (tag.startsWith('{{')) add(VALUE, match.index, false);
    else if (statement === 'if' || statement === 'for') skipping.push(false);
    else if (statement === 'else' || statement === 'elif') skipping.splice(-1, 1, true);
    else if (statement === 'endif' || statement === 'endfor') skipping.pop();
    else if (statement !== undefined && statement !== 'set') return undefined;
    if (statement !== undefined || (tag.startsWith('{{') && /\|\s*raw\b/.test(tag))) exact = false;
  }
  add(text.slice(position), position, true);
  return { code, shell: interpreter === 'bash' ? 'bash' : 'sh', origins, values, exact };
}
