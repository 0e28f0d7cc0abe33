import { flag } from '../../syntax/declare.ts';
import { defineRoute } from '../../syntax/route.ts';
import { spec, tasks, options } from './common.ts';

export const clear = defineRoute({
  name: 'clear',
  summary: 'Forget tasks, so that their commands run again',
  description: 'Undoes nothing on the host. It needs task names or --all.',
  arguments: { spec, tasks },
  options: { all: flag('all', 'Forget every task on the host, also those of other playbooks'), ...options },
  examples: [
    { command: 'urk cache clear site.yml app', description: 'Make the next apply run one task from its top' },
    { command: 'urk cache clear --all -H root@web1', description: 'Forget everything' },
  ],
  run: async (values, call) => (await import('../../actions/cache.ts')).clearCache(values, call),
});
