import type { Node } from './node.ts';
import type { Place } from '../model/problem.ts';
import { isList, isMap, type Value } from './value.ts';

/** What a node holds, without places or tags. Nothing is rendered. */
export function nodeValue(node: Node): Value {
  if (node.type === 'scalar') return node.value;
  if (node.type === 'list') return node.items.map(nodeValue);
  return new Map([...node.entries].map(([key, entry]) => [key, nodeValue(entry.node)]));
}

/** A tree for a value that no file holds: every node gets `place`, and every scalar `tag`. */
export function valueNode(value: Value, place: Place, tag?: string): Node {
  if (isList(value)) return { type: 'list', items: value.map((item) => valueNode(item, place, tag)), place };
  if (!isMap(value)) return { type: 'scalar', value, tag, place, placeAt: () => place };
  const entries = new Map(
    [...value].map(([key, item]) => [key, { keyPlace: place, node: valueNode(item, place, tag) }]),
  );
  return { type: 'map', entries, place };
}

/** The node under `key`, if `node` is a map that has it. */
export function child(node: Node | undefined, key: string): Node | undefined {
  return node?.type === 'map' ? node.entries.get(key)?.node : undefined;
}

/** The string that a node holds, if it holds one. */
export function stringOf(node: Node | undefined): string | undefined {
  return node?.type === 'scalar' && typeof node.value === 'string' ? node.value : undefined;
}
