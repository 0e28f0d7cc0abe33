import { argument } from '../../syntax/declare.ts';
import { defineRoute } from '../../syntax/route.ts';
import { spec, options } from './common.ts';

export const move = defineRoute({
  name: 'move',
  summary: 'Rename a task, so that its commands do not run again',
  arguments: {
    spec,
    from: argument('FROM', 'The name that the host knows', { complete: 'task' }),
    to: argument('TO', 'The new name', { complete: 'task' }),
  },
  options,
  examples: [{ command: 'urk cache move site.yml db postgres', description: 'Follow a rename in the playbook' }],
  run: async (values, call) => (await import('../../actions/cache.ts')).moveCache(values, call),
});
