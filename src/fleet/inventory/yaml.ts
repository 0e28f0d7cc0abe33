import type { MapNode, Node } from '../../spec/node.ts';
import { child, stringOf } from '../../spec/node-value.ts';
import type { Place } from '../../model/problem.ts';
import { didYouMean } from '../../spec/suggest.ts';
import { addGroup, addHost, inventoryError, setVar, type ParsedInventory, type ParsedHost } from './parsed.ts';
import { mapEntries } from './entries.ts';
import { expandHosts } from './host-range.ts';
import { readListing } from './listing.ts';

const groupKeys = ['hosts', 'children', 'vars'];

/** Adds a YAML or JSON inventory to what is parsed. */
export function readYamlInventory(root: Node, parsed: ParsedInventory): void {
  if (child(root, '_meta')) return readListing(root, parsed);
  const plugin = stringOf(child(root, 'plugin'));
  if (plugin !== undefined) {
    const script = `exec ansible-inventory -i ${root.place.file} "$@"`;
    throw inventoryError(
      `urk cannot run the Ansible inventory plugin "${plugin}"`,
      root.place,
      `Use an executable script as the inventory, which runs: ${script}`,
    );
  }
  for (const [name, { keyPlace, node }] of mapEntries(root, 'an inventory must be a map of groups'))
    readGroup(name, keyPlace, node, parsed);
}

function readGroup(name: string, place: Place, body: Node, parsed: ParsedInventory): void {
  const group = addGroup(parsed, name, place);
  for (const [key, { keyPlace, node }] of mapEntries(
    body,
    `the group "${name}" must be a map with hosts, children or vars`,
  )) {
    // Ansible warns and goes on, which quietly drops a host that is indented too little.
    if (!groupKeys.includes(key)) {
      const advice =
        didYouMean(key, groupKeys) ?? 'Hosts go under "hosts", groups under "children", and values under "vars".';
      throw inventoryError(`the group "${name}" cannot have the key "${key}"`, keyPlace, advice);
    }
    if (key === 'vars') readVars([group], node);
    else if (key === 'children') {
      for (const [childName, entry] of namesIn(node, key)) {
        group.children.set(childName, entry.keyPlace);
        readGroup(childName, entry.keyPlace, entry.node, parsed);
      }
    } else {
      for (const [pattern, entry] of namesIn(node, key)) {
        readVars(
          expandHosts(pattern, entry.keyPlace).map((host) => addHost(parsed, group, host, entry.keyPlace)),
          entry.node,
        );
      }
    }
  }
}

function readVars(holders: readonly ParsedHost[], vars: Node): void {
  for (const [key, { keyPlace, node }] of mapEntries(vars, 'values must be a map of names to values')) {
    for (const holder of holders) setVar(holder, key, node, keyPlace);
  }
}

/** One name may stand alone. */
function namesIn(node: Node, key: string): MapNode['entries'] {
  const complaint = `"${key}" must be a map: write each name on a line of its own, with a colon after it and no dash before it`;
  if (node.type !== 'scalar' || typeof node.value !== 'string' || /\s/.test(node.value))
    return mapEntries(node, complaint);
  return new Map([[node.value, { keyPlace: node.place, node: { ...node, value: null } }]]);
}
