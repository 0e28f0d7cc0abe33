import { argument } from '../../syntax/declare.ts';
import { defineRoute } from '../../syntax/route.ts';
import { output } from './common.ts';

export const show = defineRoute({
  name: 'show',
  summary: 'Describe a stock template and its parameters',
  arguments: { name: argument('NAME', 'A stock template', { complete: 'template' }) },
  options: { output },
  examples: [{ command: 'urk templates show nginx', description: 'See what with: takes' }],
  run: async (values, call) =>
    (await import('../../templates/describe.ts')).showTemplate(values.name, values.output, call),
});
