import { checkLimit } from '../../spec/limits.ts';
import { inventoryError, inventoryWarning, type ParsedInventory } from './parsed.ts';

export interface Hierarchy {
  /** A group's own hosts come first, then those of its children, level by level. */
  readonly hostsByGroup: Map<string, string[]>;
  /** Without `all`, in the order in which their values apply: by depth, then priority, then name. */
  groupsOf(host: string): string[];
}

export function arrangeGroups(parsed: ParsedInventory): Hierarchy {
  settleUngrouped(parsed);
  const childrenOf = childLists(parsed);
  const depths = measureDepths(parsed);
  const hostsByGroup = new Map<string, string[]>();
  for (const [name, { place }] of parsed.groups) {
    const below = new Set([name]);
    for (const group of below) for (const child of childrenOf(group)) below.add(child);
    hostsByGroup.set(name, [...new Set([...below].flatMap((group) => [...(parsed.groups.get(group)?.hosts ?? [])]))]);
    if (parsed.hosts.has(name))
      parsed.warnings.push(
        inventoryWarning(`"${name}" is both a host and a group; in a pattern it means the host`, place),
      );
  }

  const depth = (name: string): number => depths.get(name) ?? 0;
  const priority = (name: string): number => parsed.groups.get(name)?.priority ?? 1;
  const ranked = [...hostsByGroup.keys()].filter((name) => name !== 'all').sort();
  ranked.sort((one, other) => depth(one) - depth(other) || priority(one) - priority(other));
  const groupsOf = new Map([...parsed.hosts.keys()].map((host): [string, string[]] => [host, []]));
  for (const group of ranked) for (const host of hostsByGroup.get(group) ?? []) groupsOf.get(host)?.push(group);
  return { hostsByGroup, groupsOf: (host) => groupsOf.get(host) ?? ['ungrouped'] };
}

function settleUngrouped({ hosts, groups }: ParsedInventory): void {
  const ordinary = [...groups].filter(([name]) => name !== 'all' && name !== 'ungrouped');
  const grouped = new Set(ordinary.flatMap(([, group]) => [...group.hosts]));
  const ungrouped = groups.get('ungrouped')?.hosts;
  for (const host of hosts.keys()) {
    if (grouped.has(host)) ungrouped?.delete(host);
    else ungrouped?.add(host);
  }
}

/** Every group that is no other's child is a child of `all`. */
function childLists({ groups }: ParsedInventory): (name: string) => Iterable<string> {
  const written = (name: string): string[] => [...(groups.get(name)?.children.keys() ?? [])];
  const children = new Set([...groups.keys()].flatMap(written));
  const roots = [...groups.keys()].filter((name) => name !== 'all' && !children.has(name));
  return (name) => (name === 'all' ? ['ungrouped', ...written('all'), ...roots] : written(name));
}

/** The longest way down to each group. Refuses a group that holds itself. */
function measureDepths({ groups }: ParsedInventory): Map<string, number> {
  const depths = new Map<string, number>();
  const descend = (name: string, path: readonly string[]): void => {
    if ((depths.get(name) ?? -1) >= path.length) return;
    depths.set(name, path.length);
    const here = [...path, name];
    for (const [child, place] of groups.get(name)?.children ?? []) {
      if (here.includes(child)) {
        throw inventoryError(
          `a group cannot hold itself: ${[...here.slice(here.indexOf(child)), child].join(' > ')}`,
          place,
        );
      }
      checkLimit('nesting', here.length, 'groups inside one another', place);
      descend(child, here);
    }
  };
  for (const name of groups.keys()) descend(name, name === 'all' ? [] : ['all']);
  return depths;
}
