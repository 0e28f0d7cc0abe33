import nunjucks, { type NodeList, type Token } from 'nunjucks/src/parser.js';
import { didYouMean } from '../../spec/suggest.ts';
import { failSyntax } from '../runtime/error.ts';
import { parseTuple } from './expression.ts';
import { expect, unexpected } from './reader.ts';
import { tags, type TagReader } from './tags.ts';
import { AS_TEXT, expressionTokens, jinjaTokens, token } from './tokens.ts';
import type { Block, Body, Expression, Statement } from './tree.ts';
import { dialect } from '../runtime/surroundings.ts';
import { ansibleTokens, type Escapes } from './ansible-tokens.ts';

const CACHE_SIZE = 20_000;
const bodies: Readonly<Record<Escapes, Map<string, Body>>> = { urk: new Map(), python: new Map(), yaml: new Map() };
const expressions = { urk: new Map<string, Expression>(), python: new Map<string, Expression>() };

export function parseJinja(source: string, escapes: Escapes = dialect() ? 'python' : 'urk'): Body {
  return cached(bodies[escapes], source, () => {
    // Ansible's first line of options, which is not part of the output.
    const header = /^#jinja2:.*\n/.exec(source)?.[0] ?? '';
    const trimBlocks = !/trim_blocks:\s*["']?false/i.test(header);
    const lstripBlocks = /lstrip_blocks:\s*["']?true/i.test(header);
    const other = /\b(?!trim_blocks|lstrip_blocks|jinja2)(\w+):/.exec(header);
    if (other)
      failSyntax(`the option ${other[1]} is not supported`, other.index, 'Only trim_blocks and lstrip_blocks are.');
    // Ansible drops one final newline.
    const read = escapes === 'urk' ? source : source.replace(/\r?\n$/, '');
    const tokens = jinjaTokens(read, { trimBlocks, lstripBlocks }, header.length);
    const parser = new JinjaParser(escapes === 'urk' ? tokens : ansibleTokens(tokens, escapes), source.length);
    const body = statements(parser.parseAsRoot());
    const { blocks, bases } = parser;
    return blocks.length + bases.length > 0 ? [{ type: 'layout', body, blocks, bases, offset: 0 }] : body;
  });
}

export function parseExpression(source: string): Expression {
  return cached(expressions[dialect() ? 'python' : 'urk'], source, () => {
    const tokens = expressionTokens(source);
    const parser = new JinjaParser(dialect() ? ansibleTokens(tokens, 'python') : tokens, source.length);
    const expression = parser.parseExpression();
    if (parser.peekToken().type !== 'end') unexpected(parser.peekToken(), 'the end of the expression');
    return expression;
  });
}

/** The nodes that nunjucks makes itself. */
type NunjucksNode = { readonly colno: number } & (
  | { readonly typename: 'Output'; readonly children: readonly [Expression | { readonly value: string }] }
  | { readonly typename: 'If'; readonly cond: Expression; readonly body: Nodes; readonly else_: Nodes | Node | null }
  | { readonly typename: 'Include'; readonly template: Expression; readonly ignoreMissing?: boolean }
);
type Node = NunjucksNode | Statement;
type Nodes = NodeList<Node>;

/** nunjucks' parser, with Jinja2's grammar put in wherever the two differ. */
class JinjaParser extends nunjucks.Parser<Expression, Node> implements TagReader {
  readonly blocks: Block[] = [];
  readonly bases: Expression[] = [];
  private readonly open: Token[] = [];
  private readonly end: Token;

  constructor(tokens: readonly Token[], length: number) {
    let index = 0;
    const delimiters = { VARIABLE_START: '{{', VARIABLE_END: '}}' };
    // nunjucks takes a missing token for the end; everything else sees `end`.
    super({ tags: delimiters, nextToken: () => tokens[index++] as Token });
    this.end = token('end', '', length);
  }

  override peekToken(): Token {
    return super.peekToken() ?? this.end;
  }

  override parseExpression(): Expression {
    return parseTuple(this);
  }

  override parseStatement(): Node | null {
    const tag = this.peekToken();
    if (this.breakOnBlocks?.includes(tag.value)) return null;
    const mended = tags.get(tag.value);
    if (!mended && tag.value !== 'if' && tag.value !== 'include') this.refuse(tag);
    this.open.push(tag);
    const node = mended ? mended(this, this.nextToken().colno) : super.parseStatement();
    this.open.pop();
    return node;
  }

  override advanceAfterBlockEnd(name?: string): Token {
    if (name === 'include') this.parseWithContext();
    if (name === undefined) this.nextToken();
    return expect(this, '%}');
  }

  override fail(): never {
    const [next, tag] = [this.peekToken(), this.open.at(-1)];
    if (next.type === 'end' && tag) failSyntax(`{% ${tag.value} %} has no {% end${tag.value} %}`, tag.colno);
    return unexpected(next, 'the end of the tag');
  }

  bodyUntil(...names: string[]): Body {
    const body = statements(this.parseUntilBlocks(...names));
    return this.peekToken().type === 'end' ? this.fail() : body;
  }

  insideLoop(): boolean {
    return (
      this.open.findLast(({ value }) => ['for', 'macro', 'call', 'set', 'filter', 'block'].includes(value))?.value ===
      'for'
    );
  }

  atTopLevel(): boolean {
    return this.open.slice(0, -1).every(({ value }) => value === 'if');
  }

  private refuse({ value, colno }: Token): never {
    const open = this.open.at(-1)?.value;
    if (/^(end|else$|elif$)/.test(value)) {
      failSyntax(`unexpected {% ${value} %}`, colno, open && `{% ${open} %} is still open: it needs {% end${open} %}.`);
    }
    return failSyntax(
      `unknown tag "${value}"`,
      colno,
      didYouMean(value, [...tags.keys(), 'if', 'elif', 'include']) ?? AS_TEXT,
    );
  }
}

function statements(nodes: Nodes | Node | null): Body {
  if (nodes === null) return [];
  return 'children' in nodes && !('typename' in nodes && nodes.typename === 'Output')
    ? (nodes as Nodes).children.map(statement)
    : [statement(nodes as Node)];
}

function statement(node: Node): Statement {
  if (!('typename' in node)) return node;
  const offset = node.colno;
  if (node.typename === 'Include')
    return { type: 'include', file: node.template, optional: node.ignoreMissing === true, offset };
  if (node.typename === 'If') {
    return { type: 'if', condition: node.cond, body: statements(node.body), otherwise: statements(node.else_), offset };
  }
  const [child] = node.children;
  return 'type' in child ? { type: 'print', value: child, offset } : { type: 'text', text: child.value, offset };
}

function cached<T>(cache: Map<string, T>, source: string, parse: () => T): T {
  const known = cache.get(source);
  if (known) return known;
  if (cache.size >= CACHE_SIZE) cache.clear();
  const parsed = parse();
  cache.set(source, parsed);
  return parsed;
}
