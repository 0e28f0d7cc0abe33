import { literalShell, renderShell, renderText, renderValue } from '../../render/index.ts';
import type { ShellText } from '../../model/shell-text.ts';
import { nodeValue } from '../../spec/node-value.ts';
import type { Node, ScalarNode } from '../../spec/node.ts';
import { specError, type Place } from '../../model/problem.ts';
import { isList, scalarText, type Value } from '../../spec/value.ts';
import type { Entries } from '../load/documents.ts';
import { isConstant, keyNode, jinjaOf } from '../load/nodes.ts';
import { OMIT, refuseOmit } from './omit.ts';
import { rendering } from './rendering.ts';
import type { Binding, Compilation, Scope } from './scope.ts';
import { NOT_KNOWN } from './not-known.ts';

/** Undefined for `omit`. */
export function valueOf(node: Node, scope: Scope): Value | undefined {
  return treeValue(node, scope.compilation, (scalar) => {
    const text = jinjaOf(scalar);
    if (text === undefined) return scalarData(scalar, scope.compilation);
    const value = rendering({ node: scalar, syntax: 'text' }, scope, (lookUp) => renderValue(text, lookUp));
    if (value === OMIT) return undefined;
    if (typeof value === 'string') refuseOmit(value, scalar.place);
    return value;
  });
}

/** Nothing in it is taken for Jinja. */
export function dataOf(node: Node, compilation: Compilation): Value | undefined {
  return treeValue(node, compilation, (scalar) => scalarData(scalar, compilation));
}

export function bindVars(vars: Entries, scope: Scope): [string, Binding][] {
  return [...vars].map(([name, { keyPlace, node }]) => [
    name,
    { read: scope.compilation.tracer.memo(name, keyPlace, () => valueOf(node, scope)), source: { node, scope } },
  ]);
}

/** One text or a list of them, for the key `what`. */
export function textsOf(node: Node, scope: Scope, what: string): string[] {
  const value = valueOf(node, scope) ?? [];
  return (isList(value) ? value.flat() : [value]).map((item) => {
    const text = scalarText(item);
    if (!text) throw specError('bad-value', `"${what}" must be a name or a list of names`, node.place);
    return text;
  });
}

export function shellOf(node: Node, scope: Scope): ShellText {
  const text = node.type === 'scalar' ? scalarText(scalarData(node, scope.compilation)) : undefined;
  if (node.type !== 'scalar' || text === undefined)
    throw specError('bad-value', 'shell text is needed here', node.place);
  const shell = rendering({ node, syntax: 'shell' }, scope, (lookUp) =>
    node.tag === undefined ? renderShell(text, lookUp) : literalShell(text),
  );
  refuseOmit(shell.code, node.place);
  return shell;
}

/** The rendered text of a local file. */
export function jinjaFileText(file: string, namedAt: Place, scope: Scope): string {
  const node = scope.compilation.sources.text(file, namedAt);
  const include = scope.compilation.sources.includer(node, namedAt);
  const text = rendering({ node, syntax: 'text', include }, scope, (lookUp) =>
    renderText(node.value, lookUp, { include }),
  );
  refuseOmit(text, namedAt);
  return text;
}

function treeValue(
  node: Node,
  compilation: Compilation,
  read: (scalar: ScalarNode) => Value | undefined,
): Value | undefined {
  if (node.type === 'scalar') return read(node);
  if (isConstant(node)) return nodeValue(node);
  if (node.type === 'list') {
    return compilation.tracer
      .all(node.items, (item) => treeValue(item, compilation, read))
      .filter((item) => item !== undefined);
  }
  const entries = compilation.tracer.all(node.entries, ([written, entry]): [string, Value][] => {
    const [name, value] = compilation.tracer.all([keyNode(written, entry.keyPlace), entry.node], (part) =>
      treeValue(part, compilation, read),
    );
    const key = scalarText(name ?? null);
    if (key === undefined) throw specError('bad-value', 'a key must be text', entry.keyPlace);
    return value === undefined ? [] : [[key, value]];
  });
  return new Map(entries.flat());
}

function scalarData({ value, tag, place }: ScalarNode, compilation: Compilation): Value {
  if (tag === '!vault') {
    if (!compilation.context.host) throw NOT_KNOWN;
    throw specError(
      'encrypted-value',
      'this value is encrypted',
      place,
      'Give its password with --vault-password-file.',
    );
  }
  if (tag === '!secret') markSecret(value, compilation);
  return value;
}

export function markSecret(value: Value, compilation: Compilation): void {
  compilation.context.secrets.add(value);
  compilation.tracer.current.secret = true;
}
