import type { MapNode, Node } from '../../spec/node.ts';
import { inventoryError } from './parsed.ts';

/** The entries of a map that may be left out or empty. */
export function mapEntries(node: Node | undefined, complaint: string): MapNode['entries'] {
  if (node?.type === 'map') return node.entries;
  if (node === undefined || (node.type === 'scalar' && node.value === null)) return new Map();
  throw inventoryError(complaint, node.place);
}
