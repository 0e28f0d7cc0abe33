import {
  dialectNamed,
  literalShell,
  renderShell,
  renderText,
  renderValue,
  type Dialect,
  type LookUp,
} from '../../render/index.ts';
import type { ShellText } from '../../model/shell-text.ts';
import { nodeValue } from '../../spec/node-value.ts';
import type { Node, ScalarNode } from '../../spec/node.ts';
import { specError, type Place } from '../../model/problem.ts';
import { isList, scalarText, type Value } from '../../spec/value.ts';
import type { Entries } from '../load/documents.ts';
import { isConstant, keyNode, jinjaOf } from '../load/nodes.ts';
import { dropOmit, OMIT, refuseOmit } from './omit.ts';
import { rendering } from './rendering.ts';
import { following, withMeaning, type Binding, type Compilation, type Scope } from './scope.ts';
import { NOT_KNOWN } from './not-known.ts';
import type { JinjaText } from '../load/jinja-texts.ts';
import { lazyMembers, strictItems } from './ansible-values.ts';
import { warnOfOtherText } from './habits.ts';
import { surroundingsOf } from './surroundings.ts';
import type { Traced } from './trace.ts';

/** Undefined for `omit`. */
export function valueOf(node: Node, scope: Scope): Value | undefined {
  const read = (scalar: ScalarNode): Value | undefined => {
    const text = jinjaOf(scalar);
    if (text === undefined) return scalarData(scalar, scope.compilation);
    const value = rendered({ node: scalar, syntax: 'text' }, scope, (lookUp) => renderValue(text, lookUp));
    if (value === OMIT) return undefined;
    return withoutOmit(value, scalar.place, scope);
  };
  return treeValue(node, scope.compilation, read, scope.meaning?.dialect);
}

export function rendered<T>(
  text: JinjaText,
  scope: Scope,
  render: (lookUp: LookUp) => T,
  printedScalar?: () => void,
): T {
  const surroundings = surroundingsOf(scope, text.node.place, jinjaFileText);
  return rendering(text, scope, printedScalar ? { ...surroundings, printedScalar } : surroundings, render);
}

function withoutOmit<T extends Value>(value: T, place: Place, { meaning }: Scope): T {
  if (meaning?.dialect?.dropsOmit) return dropOmit(value) as T;
  if (typeof value === 'string') refuseOmit(value, place);
  return value;
}

/** Nothing in it is taken for Jinja. */
export function dataOf(node: Node, { compilation, meaning }: Scope): Value | undefined {
  return treeValue(node, compilation, (scalar) => scalarData(scalar, compilation), meaning?.dialect);
}

export function bindVars(vars: Entries, scope: Scope): [string, Binding][] {
  const { tracer, context } = scope.compilation;
  // As Ansible's extra variables do, the command line wins under a dialect.
  const holding = [...vars].filter(([name]) => !scope.meaning?.dialect || !context.inputs.has(name));
  return holding.map(([name, { keyPlace, node }]) => {
    const bind = (inner: Scope): Binding => ({
      read: tracer.memo(name, keyPlace, () => valueOf(node, inner)),
      source: { node, scope: inner },
    });
    return [name, following(bind, scope, node)];
  });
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
  const shell = rendered({ node, syntax: 'shell' }, scope, (lookUp) =>
    node.tag === undefined ? renderShell(text, lookUp) : literalShell(text),
  );
  refuseOmit(shell.code, node.place);
  return shell;
}

/** The rendered text of a local file. */
export function jinjaFileText(file: string, namedAt: Place, scope: Scope): string {
  const node = scope.compilation.sources.text(file, namedAt);
  const render = (inner: Scope, printedScalar?: () => void): string => {
    const include = inner.compilation.sources.includer(node, namedAt, inner.meaning?.dialect && inner.meaning.folders);
    return rendered(
      { node, syntax: 'text', include },
      inner,
      (lookUp) => renderText(node.value, lookUp, { include }),
      printedScalar,
    );
  };
  let printsScalars = false;
  const text = withoutOmit(
    render(scope, () => (printsScalars = true)),
    namedAt,
    scope,
  );
  const ending = (whole: string): string | undefined => /\n*$/.exec(whole.slice(-9))?.[0];
  if (!scope.meaning && (printsScalars || ending(text) !== ending(node.value))) {
    const asAnsible = withMeaning(scope, { dialect: dialectNamed('ansible'), folders: [] });
    warnOfOtherText(
      text,
      scope.compilation.tracer.peek(() => render(asAnsible)),
      namedAt,
      scope,
    );
  }
  return text;
}

function treeValue(
  node: Node,
  compilation: Compilation,
  read: (scalar: ScalarNode) => Value | undefined,
  dialect?: Dialect,
): Value | undefined {
  if (node.type === 'scalar')
    return read(dialect && node.olderNumber !== undefined ? { ...node, value: node.olderNumber } : node);
  if (!dialect && isConstant(node)) return nodeValue(node);
  const { tracer } = compilation;
  const inner = (part: Node): Value | undefined => treeValue(part, compilation, read, dialect);
  if (node.type === 'list') {
    const items = (): Value => tracer.all(node.items, inner).filter((item) => item !== undefined);
    return dialect?.hasLazyMaps ? strictItems(items) : items();
  }
  const keyOf = (name: Value | undefined, place: Place): string => {
    const key = scalarText(name ?? null);
    if (key === undefined) throw specError('bad-value', 'a key must be text', place);
    return key;
  };
  if (dialect?.hasLazyMaps) {
    const members = tracer.all(
      node.entries,
      ([written, { keyPlace, node: member }]): [string, Traced<Value | undefined>] => [
        keyOf(inner(keyNode(written, keyPlace)), keyPlace),
        tracer.capture(() => inner(member)),
      ],
    );
    return lazyMembers(members, tracer);
  }
  const entries = tracer.all(node.entries, ([written, entry]): [string, Value][] => {
    const [name, value] = tracer.all([keyNode(written, entry.keyPlace), entry.node], inner);
    const key = keyOf(name, entry.keyPlace);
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
