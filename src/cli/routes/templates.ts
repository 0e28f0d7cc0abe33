import { argument, text, variadicArgument } from '../syntax/fields.ts';
import { outputOption } from '../syntax/options.ts';
import { defineGroup, defineRoute } from '../syntax/route.ts';

const output = outputOption(['text', 'json']);

const list = defineRoute({
  name: 'list',
  summary: 'List the stock templates',
  arguments: {},
  options: { output },
  examples: [{ command: 'urk templates list', description: 'See what use: can name' }],
  run: async (values, call) => (await import('../templates/describe.ts')).listTemplates(values.output, call),
});

const show = defineRoute({
  name: 'show',
  summary: 'Describe a stock template and its parameters',
  arguments: { name: argument('NAME', 'A stock template', { complete: 'template' }) },
  options: { output },
  examples: [{ command: 'urk templates show nginx', description: 'See what with: takes' }],
  run: async (values, call) =>
    (await import('../templates/describe.ts')).showTemplate(values.name, values.output, call),
});

const add = defineRoute({
  name: 'add',
  summary: 'Copy stock templates, with what they use, into the project',
  description:
    'A copy is only needed to edit a template. An identical copy is fine; an edited one is never overwritten.',
  arguments: { names: variadicArgument('NAME', 'A stock template', { required: true, complete: 'template' }) },
  options: { directory: text('dir', 'DIR', 'Copy to this folder instead of ./templates', { complete: 'directory' }) },
  examples: [{ command: 'urk templates add nginx postgres', description: 'Copy two templates to ./templates' }],
  run: async ({ names, directory }) =>
    (await import('../templates/add.ts')).addTemplates(names, directory ?? 'templates'),
});

export const templates = defineGroup({
  name: 'templates',
  summary: 'List, describe and copy the stock templates',
  description: 'They ship with urk, so all of this works offline.',
  routes: [list, show, add],
  examples: [{ command: 'urk templates show postgres', description: 'Read about one template' }],
});
