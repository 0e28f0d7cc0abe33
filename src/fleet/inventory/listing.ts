import type { Node } from '../../spec/node.ts';
import { child, stringOf } from '../../spec/node-value.ts';
import { addGroup, addHost, inventoryError, setVar, type ParsedInventory, type ParsedHost } from './parsed.ts';
import { mapEntries } from './entries.ts';

/** Adds what an executable inventory prints for `--list`. Its values are data, never rendered. */
export function readListing(root: Node, parsed: ParsedInventory): void {
  for (const [name, { keyPlace, node }] of mapEntries(root, 'the list must be a JSON object of groups')) {
    if (name === '_meta') continue;
    const group = addGroup(parsed, name, keyPlace);
    const keys =
      node.type === 'list' ? [] : [...mapEntries(node, `the group "${name}" must be a list or an object`).keys()];
    if (keys.length > 0 && !keys.some((key) => ['hosts', 'vars', 'children'].includes(key))) {
      // An old short form: one host and its values.
      addHost(parsed, group, { name }, keyPlace);
      readData(group, node);
      continue;
    }
    for (const host of namesIn(node.type === 'list' ? node : child(node, 'hosts'), `the hosts of "${name}"`)) {
      addHost(parsed, group, { name: host }, keyPlace);
    }
    for (const childName of namesIn(child(node, 'children'), `the children of "${name}"`)) {
      addGroup(parsed, childName, keyPlace);
      group.children.set(childName, keyPlace);
    }
    readData(group, child(node, 'vars'));
  }
  for (const [name, { node }] of mapEntries(
    child(child(root, '_meta'), 'hostvars'),
    '_meta.hostvars must be an object',
  )) {
    const host = parsed.hosts.get(name);
    if (host) readData(host, node);
  }
}

export function readData(holder: ParsedHost, vars: Node | undefined): void {
  for (const [key, { keyPlace, node }] of mapEntries(vars, `the values of ${holder.owner} must be an object`)) {
    setVar(holder, key, unwrapped(node), keyPlace, 'data');
  }
}

function namesIn(node: Node | undefined, what: string): string[] {
  if (!node) return [];
  const names = node.type === 'list' ? node.items.map(stringOf) : [undefined];
  if (names.every((name) => name !== undefined)) return names;
  throw inventoryError(`${what} must be a list of names`, node.place);
}

/** JSON has no tags, so ansible-inventory wraps such values in an object. */
function unwrapped(node: Node): Node {
  if (node.type === 'scalar') return node;
  if (node.type === 'list') return { ...node, items: node.items.map(unwrapped) };
  const [unsafe, vault] = [child(node, '__ansible_unsafe'), child(node, '__ansible_vault')];
  if (vault?.type === 'scalar') return { ...vault, tag: '!vault' };
  return (
    unsafe ?? {
      ...node,
      entries: new Map([...node.entries].map(([key, entry]) => [key, { ...entry, node: unwrapped(entry.node) }])),
    }
  );
}
