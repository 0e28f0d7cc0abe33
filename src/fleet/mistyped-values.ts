import type { LoadedPlaybook } from '../compile/play.ts';
import type { Problem } from '../model/problem.ts';
import type { Input, Inputs } from '../spec/input.ts';
import type { Node } from '../spec/node.ts';
import { slipFor } from './inventory/slips.ts';

/** What `resolveAccess` reads. */
const SETTINGS = [
  'host port user connection password become_password become_pass sudo_pass private_key_file',
  'ssh_host ssh_port ssh_user ssh_pass ssh_password ssh_private_key_file ssh_common_args ssh_extra_args',
].flatMap((names) => names.split(' ').map((name) => `ansible_${name}`));

/**
 * Warns of each inventory value that nothing reads and that is a slip away from a name that is read, which
 * then quietly has another value. An inventory serves many playbooks, so other unread values are no fault.
 */
export function mistypedValues(hosts: readonly Inputs[], playbook?: LoadedPlaybook): Problem[] {
  const wanted = new Set([
    ...(playbook?.params ?? []).map(({ name }) => name),
    ...namesAfterVars(playbook),
    ...SETTINGS,
  ]);
  const slips = new Map<string, string | undefined>();
  const suspects = new Map<Input, { readonly name: string; readonly meant: string }>();
  for (const vars of hosts) {
    for (const [name, input] of vars) {
      if (!slips.has(name)) slips.set(name, wanted.has(name) ? undefined : slipFor(name, wanted));
      const meant = slips.get(name);
      if (meant !== undefined && !standTogether(input, vars.get(meant))) suspects.set(input, { name, meant });
    }
  }
  if (suspects.size === 0) return [];
  const read = wordsInJinja(hosts);
  return [...suspects].flatMap(([input, { name, meant }]): Problem[] => {
    if (read.has(name)) return [];
    const message = `nothing reads the inventory value "${name}" (from ${input.origin})`;
    // Its line may hold a secret.
    const place = input.type === 'text' ? undefined : { ...input.node.place, excerpt: undefined };
    return [{ rule: 'mistyped-name', severity: 'warning', message, place, suggestion: `Did you mean "${meant}"?` }];
  });
}

/** Whoever gives both to one host or group in one file means two things. */
function standTogether(one: Input, other: Input | undefined): boolean {
  const withoutLine = ({ origin }: Input): string => origin.replace(/:\d+$/, '');
  return other !== undefined && withoutLine(one) === withoutLine(other);
}

/** As in `host.vars.NAME`, which may have a default. */
function namesAfterVars(playbook: LoadedPlaybook | undefined): string[] {
  const found = (playbook?.texts() ?? []).flatMap((text) => [...text.matchAll(/\.vars(?:\.get\(|[.[])['"]?([\w-]+)/g)]);
  return found.map(([, name = '']) => name);
}

/** Inventory values may read each other. */
function wordsInJinja(hosts: readonly Inputs[]): Set<string> {
  const inputs = new Set(hosts.flatMap((vars) => [...vars.values()]));
  const texts = [...inputs].flatMap((input) => (input.type === 'jinja' ? stringsIn(input.node) : []));
  return new Set(texts.flatMap((text) => (/\{[{%]/.test(text) ? (text.match(/\w+/g) ?? []) : [])));
}

function stringsIn(node: Node): string[] {
  if (node.type === 'scalar') return typeof node.value === 'string' ? [node.value] : [];
  return (node.type === 'list' ? node.items : [...node.entries.values()].map((entry) => entry.node)).flatMap(stringsIn);
}
