import { defineRoute } from '../../syntax/route.ts';
import { spec, tasks, options } from './common.ts';

export const list = defineRoute({
  name: 'list',
  summary: 'Show the steps that a host has recorded',
  arguments: { spec, tasks },
  options,
  examples: [
    { command: 'urk cache list -H root@web1', description: 'Everything that one host remembers' },
    { command: 'urk cache list site.yml app', description: "One task on a playbook's hosts" },
  ],
  run: async (values, call) => (await import('../../actions/cache.ts')).listCache(values, call),
});
