import { stdout } from '../session/streams.ts';
import { argument } from '../syntax/declare.ts';
import { defineRoute } from '../syntax/route.ts';

export const completion = defineRoute({
  name: 'completion',
  summary: 'Print the completion script for a shell',
  description:
    "It completes commands, options, files, and a playbook's parameters, tasks, tags and hosts, and never connects " +
    'or runs anything. In bash, "complete -C urk urk" also works, with no script.',
  arguments: { shell: argument('SHELL', 'bash, zsh or fish', { choices: ['bash', 'zsh', 'fish'] }) },
  options: {},
  examples: [
    { command: 'source <(urk completion bash)', description: 'In ~/.bashrc' },
    { command: 'source <(urk completion zsh)', description: 'In ~/.zshrc, after compinit' },
    { command: 'urk completion fish > ~/.config/fish/completions/urk.fish', description: 'Once, for fish' },
  ],
  async run({ shell }) {
    stdout.write((await import('../complete/scripts.ts')).scripts[shell] ?? '');
    return 0;
  },
});
