import { define, set } from '../requests.ts';

const PIECE = 32_768;

/** A format that makes `printf` print exactly these bytes. It is plain ASCII, which no shell mangles. */
export function printfFormat(bytes: Buffer): string {
  const octal = (character: string): string => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return bytes.toString('latin1').replace(/^-|[%\\']|[^\n -~]/g, octal);
}

/** Gives the runner the content of step `id` ahead of its turn. */
export function heldContent(id: number, bytes: Buffer): string {
  const prints: string[] = [];
  for (let start = 0; start < bytes.length; start += PIECE) {
    prints.push(`printf '${printfFormat(bytes.subarray(start, start + PIECE))}' || return\n`);
  }
  return set('held', bytes.length, id) + define('held', id, prints.join(''));
}
