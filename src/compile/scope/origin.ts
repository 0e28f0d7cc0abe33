import type { Node, ScalarNode } from '../../spec/node.ts';
import { scalarsOf, jinjaOf, writtenText } from '../load/nodes.ts';
import { referencesOf } from '../load/jinja-texts.ts';
import { valueOf } from './evaluate.ts';
import type { Scope } from './scope.ts';

/**
 * The file that names a local path. A path that is handed on unchanged, through `with`, `vars` or a loop, still
 * belongs to the file that wrote it.
 */
export function originOf(
  path: string,
  node: Node,
  scope: Scope | undefined,
  seen = new Set<Node>(),
): string | undefined {
  if (seen.has(node)) return undefined;
  seen.add(node);
  for (const scalar of scalarsOf(node)) {
    const file = scalarOrigin(path, scalar, scope, seen);
    if (file !== undefined) return file;
  }
  return undefined;
}

function scalarOrigin(path: string, node: ScalarNode, scope: Scope | undefined, seen: Set<Node>): string | undefined {
  if (!scope || jinjaOf(node) === undefined) return writtenText(node) === path ? node.place.file : undefined;
  const { tracer, sources } = scope.compilation;
  for (const { name } of referencesOf({ node, syntax: 'text' }, sources)) {
    const binding = scope.find(name);
    const file = binding?.source && originOf(path, binding.source.node, binding.source.scope, seen);
    if (file !== undefined) return file;
    // Given on the command line: the path is taken from the current folder.
    if (binding?.typed && tracer.peek(() => binding.read()) === path) return './-';
  }
  return tracer.peek(() => valueOf(node, scope)) === path ? node.place.file : undefined;
}
