import type { Place } from '../../model/problem.ts';
import { child } from '../../spec/node-value.ts';
import type { Nodes, Template } from '../load/documents.ts';
import type { Compilation, Scope } from './scope.ts';

// Without `dialect`, these warn of what would give another result in Ansible.

const KEYS = 'For the meaning in Ansible, write "dialect: ansible" in the spec; to keep this one, "dialect: urk".';

export function warnOfHabit({ problems }: Compilation, message: string, place: Place | undefined, advice = ''): void {
  problems.warn('ansible-habit', message, place, `${advice} ${KEYS}`.trim());
}

/** `name` is undefined in `scope`. */
export function warnIfInInventory(name: string, { compilation }: Scope, place: Place): void {
  if (!compilation.context.host?.vars.has(name)) return;
  const message = `"${name}" is undefined here, although the inventory gives it a value`;
  warnOfHabit(compilation, message, place, 'Declare it under "params".');
}

/** A parameter that the playbook declares too is meant for the playbook. */
export function warnOfUnusedValues(template: Template, given: Nodes, user: Scope): void {
  if (template.dialect !== undefined) return;
  for (const [name, { keyPlace, node }] of template.params) {
    if (given.has(name) || !user.compilation.context.host?.vars.has(name) || user.find(name)) continue;
    const message = `the parameter "${name}" ${child(node, 'default') ? 'takes its default' : 'has no value'}, although the inventory gives one`;
    warnOfHabit(user.compilation, message, keyPlace, 'Hand it on under "with".');
  }
}

/** The message holds none of the text, which may be secret. */
export function warnOfOtherText(ours: string, theirs: string | undefined, place: Place, { compilation }: Scope): void {
  if (theirs === undefined || ours === theirs) return;
  const how =
    ours.trimEnd() === theirs.trimEnd()
      ? 'end this file with another number of newlines'
      : 'spell a boolean or a number in this file otherwise (True, 420 for 0644, 1.1 for 1.10)';
  warnOfHabit(compilation, `Ansible would ${how}`, place);
}
