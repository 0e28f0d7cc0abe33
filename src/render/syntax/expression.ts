import { failSyntax } from '../runtime/error.ts';
import { checkFilter, checkTest } from '../builtins/index.ts';
import { constants, numberValue, stringValue } from './literals.ts';
import { accept, expect, expectName, listUntil, sees, unexpected, type Reader } from './reader.ts';
import type { Operator } from '../runtime/arithmetic.ts';
import type { Comparison } from '../runtime/compare.ts';
import type { CallArgument, Expression } from './tree.ts';

/** From loosest to tightest. Unlike Python's, Jinja2's `**` groups to the left. */
const OPERATORS: readonly (readonly Operator[])[] = [['+', '-'], ['~'], ['*', '/', '//', '%'], ['**']];

/** Jinja2's grammar of expressions. nunjucks' own ranks most operators differently, and lacks slices and tuples. */
export function parseTuple(reader: Reader, item: (reader: Reader) => Expression = parseChoice): Expression {
  const first = item(reader);
  if (!sees(reader, ',')) return first;
  const items = [first];
  while (accept(reader, ',') && !sees(reader, ')', '}}', '%}', 'in', '=')) items.push(item(reader));
  return { type: 'tuple', items, offset: first.offset };
}

export function parseChoice(reader: Reader): Expression {
  let chosen = parseOr(reader);
  while (accept(reader, 'if')) {
    const condition = parseOr(reader);
    const otherwise = accept(reader, 'else') && parseChoice(reader);
    chosen = { type: 'choice', condition, chosen, otherwise, offset: chosen.offset };
  }
  return chosen;
}

export function parseOr(reader: Reader): Expression {
  let left = parseAnd(reader);
  while (accept(reader, 'or')) left = { type: 'or', left, right: parseAnd(reader), offset: left.offset };
  return left;
}

function parseAnd(reader: Reader): Expression {
  let left = parseNot(reader);
  while (accept(reader, 'and')) left = { type: 'and', left, right: parseNot(reader), offset: left.offset };
  return left;
}

function parseNot(reader: Reader): Expression {
  const not = accept(reader, 'not');
  if (not) return { type: 'not', target: parseNot(reader), offset: not.colno };
  const first = parseOperators(reader, 0);
  const rest: [Comparison, Expression][] = [];
  for (let token; (token = accept(reader, '==', '!=', '<', '<=', '>', '>=', 'in', 'not'));) {
    if (token.value === 'not') expect(reader, 'in');
    rest.push([token.value === 'not' ? 'not in' : (token.value as Comparison), parseOperators(reader, 0)]);
  }
  return rest.length === 0 ? first : { type: 'compare', first, rest, offset: first.offset };
}

function parseOperators(reader: Reader, level: number): Expression {
  const operators = OPERATORS[level];
  if (!operators) return parseFilters(reader, parseSigned(reader));
  let left = parseOperators(reader, level + 1);
  for (let token; (token = accept(reader, ...operators));) {
    const right = parseOperators(reader, level + 1);
    left = { type: 'operator', operator: token.value as Operator, left, right, offset: token.colno };
  }
  return left;
}

function parseSigned(reader: Reader): Expression {
  const sign = accept(reader, '-', '+');
  if (!sign) return parsePostfix(reader, parsePrimary(reader));
  return { type: sign.value === '-' ? 'negative' : 'positive', target: parseSigned(reader), offset: sign.colno };
}

export function parseFilters(reader: Reader, input: Expression): Expression {
  for (let target = input; ;) {
    if (accept(reader, '|')) target = parseFilter(reader, target);
    else if (accept(reader, 'is')) target = parseTest(reader, target);
    else return target;
  }
}

export function parseFilter(reader: Reader, target: Expression): Expression {
  const offset = reader.peekToken().colno;
  const name = checkFilter(parseDottedName(reader), offset);
  return { type: 'filter', target, name, args: sees(reader, '(') ? parseArguments(reader) : [], offset };
}

function parseTest(reader: Reader, target: Expression): Expression {
  const negated = accept(reader, 'not');
  const offset = reader.peekToken().colno;
  const name = checkTest(parseDottedName(reader), offset);
  const startsValue = ['symbol', 'string', 'int', 'float'].includes(reader.peekToken().type) || sees(reader, '[', '{');
  let args: CallArgument[] = [];
  if (sees(reader, '(')) args = parseArguments(reader);
  else if (startsValue && !sees(reader, 'else', 'or', 'and', 'if', 'is', 'in', 'not', 'recursive')) {
    args = [{ value: parsePostfix(reader, parsePrimary(reader)) }];
  }
  const test: Expression = { type: 'test', target, name, args, offset };
  return negated ? { type: 'not', target: test, offset } : test;
}

function parseDottedName(reader: Reader): string {
  let name = expectName(reader).value;
  while (accept(reader, '.')) name += `.${expectName(reader).value}`;
  return name;
}

function parseArguments(reader: Reader): CallArgument[] {
  expect(reader, '(');
  return listUntil(reader, ')', (): CallArgument => {
    const spread = accept(reader, '*', '**')?.value as CallArgument['spread'];
    const value = parseChoice(reader);
    const named = !spread && value.type === 'name' && accept(reader, '=');
    return named ? { name: value.name, value: parseChoice(reader) } : { spread, value };
  });
}

function parsePostfix(reader: Reader, start: Expression): Expression {
  for (let target = start; ;) {
    const { offset } = target;
    if (sees(reader, '(')) target = { type: 'call', target, args: parseArguments(reader), offset };
    else if (accept(reader, '[')) target = parseSubscript(reader, target);
    else if (accept(reader, '.')) {
      const token = reader.peekToken().type === 'int' ? reader.nextToken() : expectName(reader);
      const value = token.type === 'int' ? numberValue(token) : token.value;
      target = { type: 'member', target, key: { type: 'literal', value, offset: token.colno }, offset };
    } else return target;
  }
}

function parseSubscript(reader: Reader, target: Expression): Expression {
  const key = sees(reader, ':') ? undefined : parseChoice(reader);
  const bounds = [key];
  while (bounds.length < 3 && accept(reader, ':'))
    bounds.push(sees(reader, ':', ']') ? undefined : parseChoice(reader));
  expect(reader, ']');
  const { offset } = target;
  return key && bounds.length === 1
    ? { type: 'member', target, key, offset }
    : { type: 'slice', target, bounds, offset };
}

function parsePrimary(reader: Reader): Expression {
  const token = reader.peekToken();
  reader.nextToken();
  const offset = token.colno;
  if (token.type === 'int' || token.type === 'float') return { type: 'literal', value: numberValue(token), offset };
  if (token.type === 'symbol') {
    const value = constants.get(token.value);
    return value === undefined ? { type: 'name', name: token.value, offset } : { type: 'literal', value, offset };
  }
  if (token.type === 'string') {
    let value = stringValue(token);
    while (reader.peekToken().type === 'string') value += stringValue(reader.nextToken());
    return { type: 'literal', value, offset };
  }
  if (token.value === '[') return { type: 'list', items: listUntil(reader, ']', () => parseChoice(reader)), offset };
  if (token.value === '{') {
    if (sees(reader, '{'))
      failSyntax('"{{" does not belong in an expression', offset, 'Write the name without braces.');
    return { type: 'dict', entries: listUntil(reader, '}', () => parseEntry(reader)), offset };
  }
  if (token.value !== '(') unexpected(token, 'a value');
  const inner: Expression = sees(reader, ')') ? { type: 'tuple', items: [], offset } : parseTuple(reader);
  expect(reader, ')');
  return inner;
}

function parseEntry(reader: Reader): [Expression, Expression] {
  const key = parseChoice(reader);
  expect(reader, ':');
  return [key, parseChoice(reader)];
}
