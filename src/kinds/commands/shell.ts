import { required, shellText } from '../fields/index.ts';
import { defineKind, type Kind } from '../fields/kind.ts';
import { shellAction, shellLabel } from './user-shell.ts';

export const shell: Kind = defineKind({
  name: 'shell',
  description: `Runs shell text once, and again when it or something above it in its task changes.

The text runs in one \`sh -e\` that reads from /dev/null. A first line \`#!\` picks another interpreter. A step that is a bare string is a shell step.`,
  example: `- mkdir -p /srv/example
- shell: |
    date > installed-at
    echo installed
  cwd: /srv/example`,
  fields: { command: required(shellText('The shell text.')) },
  shorthand: 'command',
  nature: () => 'command',
  label: ({ command }) => shellLabel(command),
  work: ({ command }) => ({ isolate: 'all', action: shellAction(command.code) }),
});
