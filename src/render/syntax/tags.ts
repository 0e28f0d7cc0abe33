import { failSyntax } from '../runtime/error.ts';
import { parseChoice, parseFilter, parseFilters, parseOr, parseTuple } from './expression.ts';
import { accept, expect, expectName, listUntil, sees, type Reader } from './reader.ts';
import type { Block, Body, Expression, Parameter, Statement } from './tree.ts';

/** What a tag needs of the parser, which reads the statements inside it. */
export interface TagReader extends Reader {
  readonly blocks: Block[];
  /** The files that `extends` names. */
  readonly bases: Expression[];
  /** Reads up to one of the named tags, and leaves that name to be read. */
  bodyUntil(...names: string[]): Body;
  parseWithContext(): boolean | null;
  insideLoop(): boolean;
  atTopLevel(): boolean;
}

type Tag = (parser: TagReader, offset: number) => Statement;

/** The tags that nunjucks lacks, or reads only in part. Each is called after its name. */
export const tags: ReadonlyMap<string, Tag> = new Map<string, Tag>([
  ['for', parseFor],
  ['set', parseSet],
  ['with', parseWith],
  ['macro', parseMacro],
  ['call', parseCall],
  ['filter', parseFilterBlock],
  ['import', parseImport],
  ['from', parseFrom],
  ['extends', parseExtends],
  ['block', parseBlock],
  ['do', (parser, offset) => closed(parser, { type: 'do', value: parseTuple(parser), offset })],
  ['break', loopControl('break')],
  ['continue', loopControl('continue')],
]);

function parseFor(parser: TagReader, offset: number): Statement {
  const target = parseTuple(parser, parseTarget);
  expect(parser, 'in');
  const items = parseTuple(parser, parseOr);
  const condition = accept(parser, 'if') && parseChoice(parser);
  const recursive = accept(parser, 'recursive') !== undefined;
  expect(parser, '%}');
  const body = parser.bodyUntil('else', 'endfor');
  const otherwise = parser.nextToken().value === 'else' ? block(parser, 'endfor') : closed(parser, []);
  return { type: 'for', target, items, condition, recursive, body, otherwise, offset };
}

function parseSet(parser: TagReader, offset: number): Statement {
  const target = parseTuple(parser, parseTarget);
  if (accept(parser, '=')) return closed(parser, { type: 'set', target, value: parseTuple(parser), offset });
  const capture = { type: 'capture' as const, body: [] as Body, offset };
  const value = parseFilters(parser, capture);
  capture.body = block(parser, 'endset');
  return { type: 'set', target, value, offset };
}

function parseFilterBlock(parser: TagReader, offset: number): Statement {
  const capture = { type: 'capture' as const, body: [] as Body, offset };
  const value = parseFilters(parser, parseFilter(parser, capture));
  capture.body = block(parser, 'endfilter');
  return { type: 'print', value, offset };
}

function parseWith(parser: TagReader, offset: number): Statement {
  const bindings: [Expression, Expression][] = [];
  while (!sees(parser, '%}') && (bindings.length === 0 || expect(parser, ','))) {
    const target = parseTarget(parser);
    expect(parser, '=');
    bindings.push([target, parseChoice(parser)]);
  }
  return { type: 'with', bindings, body: block(parser, 'endwith'), offset };
}

function parseMacro(parser: TagReader, offset: number): Statement {
  const name = expectName(parser).value;
  const value: Expression = {
    type: 'macro',
    name,
    params: parseParameters(parser),
    body: block(parser, 'endmacro'),
    offset,
  };
  return { type: 'set', target: { type: 'name', name, offset }, value, offset };
}

function parseCall(parser: TagReader, offset: number): Statement {
  const params = sees(parser, '(') ? parseParameters(parser) : [];
  const call = parseChoice(parser);
  if (call.type !== 'call') failSyntax('{% call %} needs a call of a macro', call.offset);
  const caller: Expression = { type: 'macro', name: 'caller', params, body: block(parser, 'endcall'), offset };
  return { type: 'print', value: { ...call, args: [...call.args, { name: 'caller', value: caller }] }, offset };
}

function parseImport(parser: TagReader, offset: number): Statement {
  const file = parseChoice(parser);
  expect(parser, 'as');
  const names = [{ alias: expectName(parser).value }];
  parser.parseWithContext();
  return closed(parser, { type: 'import', file, names, offset });
}

function parseFrom(parser: TagReader, offset: number): Statement {
  const file = parseChoice(parser);
  expect(parser, 'import');
  const names = [];
  do {
    const member = expectName(parser).value;
    names.push({ member, alias: accept(parser, 'as') ? expectName(parser).value : member });
  } while (accept(parser, ','));
  parser.parseWithContext();
  return closed(parser, { type: 'import', file, names, offset });
}

function parseExtends(parser: TagReader, offset: number): Statement {
  if (!parser.atTopLevel()) failSyntax('{% extends %} can only stand at the top level, or in {% if %}', offset);
  const file = parseChoice(parser);
  parser.bases.push(file);
  return closed(parser, { type: 'extends', file, offset });
}

function parseBlock(parser: TagReader, offset: number): Statement {
  const name = expectName(parser).value;
  const [scoped = false, required = false] = ['scoped', 'required'].map((word) => accept(parser, word) !== undefined);
  expect(parser, '%}');
  const body = parser.bodyUntil('endblock');
  parser.nextToken();
  accept(parser, name);
  if (parser.blocks.some((other) => other.name === name)) failSyntax(`the block "${name}" is defined twice`, offset);
  parser.blocks.push({ name, required, body });
  return closed(parser, { type: 'block', name, scoped, body, offset });
}

function loopControl(type: 'break' | 'continue'): Tag {
  return (parser, offset) =>
    parser.insideLoop() ? closed(parser, { type, offset }) : failSyntax(`{% ${type} %} is not in a loop`, offset);
}

function parseTarget(reader: Reader): Expression {
  if (accept(reader, '(')) {
    const inner = parseTuple(reader, parseTarget);
    expect(reader, ')');
    return inner;
  }
  const { value: name, colno: offset } = expectName(reader);
  const target: Expression = { type: 'name', name, offset };
  if (!accept(reader, '.')) return target;
  return { type: 'member', target, key: { type: 'literal', value: expectName(reader).value, offset }, offset };
}

function parseParameters(reader: Reader): Parameter[] {
  expect(reader, '(');
  return listUntil(reader, ')', () => ({
    name: expectName(reader).value,
    fallback: accept(reader, '=') && parseChoice(reader),
  }));
}

/** The end of the opening tag, the body, and the closing tag. */
function block(parser: TagReader, closer: string): Body {
  expect(parser, '%}');
  const body = parser.bodyUntil(closer);
  parser.nextToken();
  return closed(parser, body);
}

function closed<T>(reader: Reader, result: T): T {
  expect(reader, '%}');
  return result;
}
