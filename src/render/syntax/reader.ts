import type { Parser, Token } from 'nunjucks/src/parser.js';
import { failSyntax } from '../runtime/error.ts';
import type { Expression } from './tree.ts';

export type Reader = Pick<Parser<Expression, unknown>, 'peekToken' | 'nextToken'>;

/** Strings keep their quotes in a token, so none can pass for an operator or a word. */
export function sees(reader: Reader, ...values: readonly string[]): boolean {
  const { type, value } = reader.peekToken();
  return type !== 'data' && values.includes(value);
}

export function accept(reader: Reader, ...values: readonly string[]): Token | undefined {
  return sees(reader, ...values) ? reader.nextToken() : undefined;
}

export function expect(reader: Reader, value: string): Token {
  return accept(reader, value) ?? unexpected(reader.peekToken(), `"${value}"`);
}

export function expectName(reader: Reader): Token {
  return reader.peekToken().type === 'symbol' ? reader.nextToken() : unexpected(reader.peekToken(), 'a name');
}

/** Items with commas between them, and perhaps one after the last, up to `closer`. */
export function listUntil<T>(reader: Reader, closer: string, item: () => T): T[] {
  const items: T[] = [];
  while (!sees(reader, closer)) {
    items.push(item());
    if (!accept(reader, ',')) break;
  }
  expect(reader, closer);
  return items;
}

export function unexpected({ type, value, colno }: Token, wanted: string): never {
  const found = type === 'end' ? 'the end' : type === 'string' ? 'a string' : `"${value}"`;
  return failSyntax(`expected ${wanted}, but found ${found}`, colno, value === '=' ? 'Compare with ==.' : undefined);
}
