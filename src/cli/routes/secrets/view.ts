import { keyOptions } from '../../syntax/options.ts';
import { defineRoute } from '../../syntax/route.ts';
import { file } from './common.ts';

export const view = defineRoute({
  name: 'view',
  summary: 'Print an age or Ansible Vault file in plain text',
  arguments: { file },
  options: keyOptions,
  examples: [{ command: 'urk secrets view secrets.yml', description: 'Show the values' }],
  run: async (values) => (await import('../../secrets/view.ts')).viewFile(values),
});
