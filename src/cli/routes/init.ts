import { optionalArgument } from '../syntax/declare.ts';
import { defineRoute } from '../syntax/route.ts';

export const init = defineRoute({
  name: 'init',
  summary: 'Start a project that applies at once',
  description:
    'Writes site.yml, which runs on this machine without root, urk.config.yml, which names the project, and the ' +
    'schema that gives editors completion and hover text. It overwrites nothing.',
  arguments: { directory: optionalArgument('DIR', 'Where to put it; by default, here', { complete: 'directory' }) },
  options: {},
  examples: [{ command: 'urk init demo && urk apply demo/site.yml', description: 'Start a project and apply it' }],
  run: async ({ directory }) => (await import('../actions/init.ts')).startProject(directory ?? '.'),
});
