import { text, variadicArgument } from '../../syntax/declare.ts';
import { defineRoute } from '../../syntax/route.ts';

export const add = defineRoute({
  name: 'add',
  summary: 'Copy stock templates, with what they use, into the project',
  description:
    'A copy is only needed to edit a template. An identical copy is fine; an edited one is never overwritten.',
  arguments: { names: variadicArgument('NAME', 'A stock template', { required: true, complete: 'template' }) },
  options: { directory: text('dir', 'DIR', 'Copy to this folder instead of ./templates', { complete: 'directory' }) },
  examples: [{ command: 'urk templates add nginx postgres', description: 'Copy two templates to ./templates' }],
  run: async ({ names, directory }) =>
    (await import('../../templates/add.ts')).addTemplates(names, directory ?? 'templates'),
});
