import type { Node } from '../node.ts';
import type { Problem } from '../../model/problem.ts';
import { readEvents } from './events.ts';
import { buildTree } from './tree.ts';

/**
 * Reads YAML or JSON. `root` is undefined for a file with no content. With `secret`, no place has an excerpt and no
 * message quotes the file. Throws a `SpecError`.
 */
export function parseYaml(
  text: string,
  file: string,
  options: { readonly secret?: boolean } = {},
): { root: Node | undefined; warnings: Problem[] } {
  const clean = text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  const { source, events } = readEvents(clean, file, options.secret ?? false);
  return buildTree(source, events);
}
