import { defineRoute } from '../../syntax/route.ts';
import { spec, tasks, options } from './common.ts';

export const log = defineRoute({
  name: 'log',
  summary: 'Show what the steps printed when they last ran',
  arguments: { spec, tasks },
  options,
  examples: [{ command: 'urk cache log app -H root@web1', description: 'Find out why a step failed' }],
  run: async (values, call) => (await import('../../actions/cache.ts')).showLogs(values, call),
});
