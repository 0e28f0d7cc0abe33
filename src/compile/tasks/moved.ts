import type { Node } from '../../spec/node.ts';
import type { WrittenTask } from '../load/documents.ts';
import { encodeName, itemName, joinNames } from '../load/task-names.ts';
import { usesItem } from '../scope/loop.ts';
import { holdsSecret } from '../scope/redact.ts';
import type { FormerName } from './inherited.ts';
import type { TaskIteration } from './iterations.ts';

export interface WrittenName {
  readonly name: string;
  readonly node: Node;
}

/**
 * The full names that a task or a `use` may have had, likeliest first. A name under `moved_from` is tried in the
 * task's own template, under that template's former names, and then outward.
 */
export function formerNames(
  movedFrom: readonly WrittenName[],
  written: WrittenTask,
  { inherited, scope, item }: TaskIteration,
): FormerName[] {
  const { prefixes, formerPrefixes } = inherited;
  const withItem = (name: string): string => (item === undefined ? name : joinNames(name, itemName(item)));
  const unchanged = formerPrefixes.map(({ name, place }) => ({
    name: joinNames(name, withItem(encodeName(written.name))),
    place,
  }));
  const renamed = movedFrom.flatMap(({ name, node }) => {
    const { place } = node;
    if (holdsSecret(name, scope.compilation)) {
      scope.compilation.problems.error('secret-in-name', '"moved_from" cannot hold a secret', place);
      return [];
    }
    if (/^[.-]|\.$/.test(name)) {
      scope.compilation.problems.error('bad-task-name', `"${name}" cannot have been the name of a task`, place);
      return [];
    }
    // As `urk cache list` shows it, a name is encoded already.
    const encoded = /^([\w.@+=,:-]|%[\dA-F]{2}|%-)+$/.test(name) ? name : encodeName(name);
    const old = usesItem(node, 'text', written.options, scope) ? encoded : withItem(encoded);
    const [own = '', ...outer] = prefixes;
    return [own, ...formerPrefixes.map((former) => former.name), ...outer].map((prefix) => ({
      name: joinNames(prefix, old),
      place,
    }));
  });
  return [...unchanged, ...renamed];
}
