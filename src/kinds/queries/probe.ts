import { required, shellText } from '../fields/index.ts';
import { defineKind, type Kind } from '../fields/kind.ts';
import { shellAction, shellLabel } from '../commands/user-shell.ts';

export const probe: Kind = defineKind({
  name: 'probe',
  description: `Runs shell text that only reads, on every run, for \`register\` to keep what it prints.

It also runs in \`plan\` and \`check\`, and breaks no cache. A result has \`stdout\`, \`stderr\` and \`exit_code\`; \`ok_exit\` lists the codes that are not a failure.`,
  example: `- probe: uname -s
  register: system
- log: this host runs {{ system.stdout }}`,
  fields: { command: required(shellText('The shell text.')) },
  shorthand: 'command',
  nature: () => 'query',
  label: ({ command }) => `probe ${shellLabel(command)}`,
  work: ({ command }) => ({ isolate: 'all', action: shellAction(command.code) }),
});
