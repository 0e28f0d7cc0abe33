import { hasJinja } from '../../render/index.ts';
import type { Node, ScalarNode } from '../../spec/node.ts';
import { scalarText, Spelled } from '../../spec/value.ts';
import type { Entries, Nodes } from './documents.ts';

// The schema reports nodes of the wrong shape. These pass over them, so that lint can go on.

export function entriesOf(node: Node | undefined): Entries {
  return node?.type === 'map' ? node.entries : new Map();
}

export function nodesOf(node: Node | undefined): Nodes {
  return new Map([...entriesOf(node)].map(([key, entry]) => [key, entry.node]));
}

/** A single value counts as a list of one. */
export function itemsOf(node: Node | undefined): readonly Node[] {
  if (node === undefined || (node.type === 'scalar' && node.value === null)) return [];
  return node.type === 'list' ? node.items : [node];
}

export function writtenText(node: Node | undefined): string | undefined {
  return node?.type === 'scalar' ? scalarText(node.value) : undefined;
}

export function isTrue(node: Node | undefined): boolean {
  return node?.type === 'scalar' && (node.value instanceof Spelled ? node.value.value : node.value) === true;
}

/** Every scalar in the tree, and every key that holds Jinja. */
export function scalarsOf(node: Node): ScalarNode[] {
  if (node.type === 'scalar') return [node];
  if (node.type === 'list') return node.items.flatMap(scalarsOf);
  return [...node.entries].flatMap(([key, entry]) => [
    ...(hasJinja(key) ? [keyNode(key, entry.keyPlace)] : []),
    ...scalarsOf(entry.node),
  ]);
}

export function keyNode(key: string, place: Node['place']): ScalarNode {
  return { type: 'scalar', value: key, place, placeAt: () => place };
}

/** The text of a scalar that is to be rendered. A tag (`!unsafe`, `!secret`) keeps it from that. */
export function jinjaOf(node: ScalarNode): string | undefined {
  return node.tag === undefined && typeof node.value === 'string' && hasJinja(node.value) ? node.value : undefined;
}

const constants = new WeakMap<Node, boolean>();

/** The same on every host, and no secret. */
export function isConstant(node: Node): boolean {
  const constant =
    constants.get(node) ??
    scalarsOf(node).every((scalar) => jinjaOf(scalar) === undefined && (scalar.tag ?? '!unsafe') === '!unsafe');
  constants.set(node, constant);
  return constant;
}
