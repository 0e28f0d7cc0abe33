import { argument } from '../syntax/declare.ts';
import { defineRoute } from '../syntax/route.ts';

export const man = defineRoute({
  name: 'man',
  summary: 'Write a man page for each command',
  description: 'The pages are named urk.1, urk-apply.1, urk-cache-list.1 and so on. Older ones are replaced.',
  arguments: { directory: argument('DIR', 'Where to write them', { complete: 'directory' }) },
  options: {},
  examples: [{ command: 'urk man ~/.local/share/man/man1', description: 'Install the pages for one user' }],
  run: async ({ directory }, { path }) => (await import('../help/man.ts')).writeManPages(path.slice(0, 1), directory),
});
