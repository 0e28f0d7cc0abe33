import type { Input } from '../../spec/input.ts';
import { checkLimit } from '../../spec/limits.ts';
import type { Node } from '../../spec/node.ts';
import { valueNode } from '../../spec/node-value.ts';
import { specError, type Place, type Problem } from '../../model/problem.ts';
import { scalarText } from '../../spec/value.ts';

/** What the sources have said so far, before groups are arranged and values merged. */
export interface ParsedInventory {
  readonly hosts: Map<string, ParsedHost>;
  readonly groups: Map<string, ParsedGroup>;
  readonly warnings: Problem[];
}

export interface ParsedHost {
  readonly owner: string;
  readonly vars: Map<string, Input>;
  readonly place?: Place;
}

export interface ParsedGroup extends ParsedHost {
  readonly hosts: Set<string>;
  /** With the place at which each was made a child. */
  readonly children: Map<string, Place>;
  priority: number;
}

export function emptyInventory(): ParsedInventory {
  const parsed: ParsedInventory = { hosts: new Map(), groups: new Map(), warnings: [] };
  addGroup(parsed, 'all');
  addGroup(parsed, 'ungrouped');
  return parsed;
}

export function addGroup(parsed: ParsedInventory, name: string, place?: Place): ParsedGroup {
  refuseOddName('group', name, place);
  const group = parsed.groups.get(name) ?? {
    owner: `group ${name}`,
    vars: new Map(),
    hosts: new Set(),
    children: new Map(),
    priority: 1,
    place,
  };
  parsed.groups.set(name, group);
  return group;
}

/** As in Ansible, a port counts only where the host is first named. */
export function addHost(
  parsed: ParsedInventory,
  group: ParsedGroup,
  { name, port }: { name: string; port?: number },
  place: Place,
): ParsedHost {
  group.hosts.add(name);
  const known = parsed.hosts.get(name);
  if (known) return known;
  refuseOddName('host', name, place);
  checkLimit('hostRange', parsed.hosts.size + 1, 'hosts in one inventory', place);
  const host = { owner: `host ${name}`, vars: new Map(), place };
  parsed.hosts.set(name, host);
  if (port !== undefined) setVar(host, 'ansible_port', valueNode(port, place), place);
  return host;
}

export function setVar(
  holder: ParsedHost | ParsedGroup,
  key: string,
  node: Node,
  place: Place,
  type: 'jinja' | 'data' = 'jinja',
): void {
  if (key !== 'ansible_group_priority' || !('priority' in holder)) {
    holder.vars.set(key, { type, origin: originAt(holder.owner, place), node });
    return;
  }
  const text = (node.type === 'scalar' && scalarText(node.value)) || '';
  if (!/^[-+]?\d+$/.test(text)) throw inventoryError('ansible_group_priority must be a whole number', place);
  holder.priority = Number(text);
}

export function originAt(owner: string, { file, line }: Place): string {
  return `${owner}, ${file}:${line}`;
}

export function inventoryError(message: string, place?: Place, suggestion?: string): Error {
  return specError('inventory', message, place, suggestion);
}

export function inventoryWarning(message: string, place?: Place): Problem {
  return { rule: 'inventory', severity: 'warning', message, place };
}

function refuseOddName(role: string, name: string, place?: Place): void {
  if (name === '') throw inventoryError(`a ${role} needs a name`, place);
  const odd = /[\p{Cc}\p{Cf}]/u.exec(name)?.[0].codePointAt(0);
  if (odd === undefined) return;
  const code = `U+${odd.toString(16).toUpperCase().padStart(4, '0')}`;
  throw inventoryError(`this ${role} name holds the invisible character ${code}`, place);
}
