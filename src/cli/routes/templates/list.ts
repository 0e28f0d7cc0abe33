import { defineRoute } from '../../syntax/route.ts';
import { output } from './common.ts';

export const list = defineRoute({
  name: 'list',
  summary: 'List the stock templates',
  arguments: {},
  options: { output },
  examples: [{ command: 'urk templates list', description: 'See what use: can name' }],
  run: async (values, call) => (await import('../../templates/describe.ts')).listTemplates(values.output, call),
});
