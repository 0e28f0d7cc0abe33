import type { Input } from '../../spec/input.ts';
import { checkLimit } from '../../spec/limits.ts';
import type { Node } from '../../spec/node.ts';
import { valueNode } from '../../spec/node-value.ts';
import { specError, type Place, type Problem } from '../../model/problem.ts';
import { scalarText } from '../../spec/value.ts';

/** What the sources have said so far, before groups are arranged and values merged. */
export interface Draft {
  readonly hosts: Map<string, DraftHost>;
  readonly groups: Map<string, DraftGroup>;
  readonly warnings: Problem[];
}

export interface DraftHost {
  readonly owner: string;
  readonly vars: Map<string, Input>;
  readonly place?: Place;
}

export interface DraftGroup extends DraftHost {
  readonly hosts: Set<string>;
  /** With the place at which each was made a child. */
  readonly children: Map<string, Place>;
  priority: number;
}

export function createDraft(): Draft {
  const draft: Draft = { hosts: new Map(), groups: new Map(), warnings: [] };
  addGroup(draft, 'all');
  addGroup(draft, 'ungrouped');
  return draft;
}

export function addGroup(draft: Draft, name: string, place?: Place): DraftGroup {
  refuseOddName('group', name, place);
  const group = draft.groups.get(name) ?? {
    owner: `group ${name}`,
    vars: new Map(),
    hosts: new Set(),
    children: new Map(),
    priority: 1,
    place,
  };
  draft.groups.set(name, group);
  return group;
}

/** As in Ansible, a port counts only where the host is first named. */
export function addHost(
  draft: Draft,
  group: DraftGroup,
  { name, port }: { name: string; port?: number },
  place: Place,
): DraftHost {
  group.hosts.add(name);
  const known = draft.hosts.get(name);
  if (known) return known;
  refuseOddName('host', name, place);
  checkLimit('hostRange', draft.hosts.size + 1, 'hosts in one inventory', place);
  const host = { owner: `host ${name}`, vars: new Map(), place };
  draft.hosts.set(name, host);
  if (port !== undefined) setVar(host, 'ansible_port', valueNode(port, place), place);
  return host;
}

export function setVar(
  holder: DraftHost | DraftGroup,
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
