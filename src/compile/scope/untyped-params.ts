import type { Place } from '../../model/problem.ts';
import { child, nodeValue } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import { toJson, type Value } from '../../spec/value.ts';
import { entriesOf, isTrue } from '../load/nodes.ts';
import { declaredTypes } from '../schema/param-schema.ts';
import type { Compilation } from './scope.ts';

const NO_CONSTRAINTS = new Set(['default', 'description', 'required', 'secret', 'from']);
const stripped = new WeakMap<Node, Node>();

export function isUnconstrained(declaration: Node): boolean {
  return [...entriesOf(declaration).keys()].every((key) => NO_CONSTRAINTS.has(key));
}

/** The declaration without the type that its default implies. */
export function withoutDefault(declaration: Node): Node {
  if (declaration.type !== 'map') return declaration;
  const entries = new Map([...declaration.entries].filter(([key]) => key !== 'default'));
  const node = stripped.get(declaration) ?? { ...declaration, entries };
  stripped.set(declaration, node);
  return node;
}

/** Under a text or number default and no `type`, a value that cannot take that type is accepted as it is. */
export function takesAnyType(declaration: Node): boolean {
  const [type] = declaredTypes(declaration);
  return isUnconstrained(declaration) && (type === 'string' || type === 'integer' || type === 'number');
}

/** As text, false and 0 count as true. And an empty default says "not set" rather than "text". */
export function warnOfConversion(
  name: string,
  declaration: Node,
  given: Value,
  taken: Value,
  { problems }: Compilation,
  place: Place,
): void {
  const fallback = child(declaration, 'default');
  if (typeof taken !== 'string' || typeof given === 'string' || !fallback || child(declaration, 'type')) return;
  const value = toJson(given);
  const isUnset = nodeValue(fallback) === '' && !isTrue(child(declaration, 'secret'));
  if (value && !(typeof value === 'number' && isUnset)) return;
  const effect = value ? 'which "*" repeats and "+" refuses' : 'which counts as true';
  const message = `the parameter "${name}" is given a ${typeof value}, and its default makes that text, ${effect}`;
  problems.warn('converted-value', message, place, 'Declare its "type", or write "dialect: ansible".');
}
