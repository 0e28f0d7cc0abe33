import { keyOptions } from '../../syntax/options.ts';
import { defineRoute } from '../../syntax/route.ts';
import { file, readerOptions } from './common.ts';

export const edit = defineRoute({
  name: 'edit',
  summary: 'Change an encrypted values file in your editor, or make one',
  description:
    'Opens an age or Ansible Vault file in $VISUAL or $EDITOR. Everyone who could read it still can, unless ' +
    '--recipient or --passphrase names its readers anew.\n\n' +
    'An edit that cannot be saved leaves the file as it was, and is kept beside it, encrypted.',
  arguments: { file },
  options: { ...readerOptions, ...keyOptions },
  examples: [
    { command: 'urk secrets edit secrets.yml', description: 'Change a value' },
    { command: 'EDITOR=true urk secrets edit secrets.yml -r team.txt', description: 'Change only who can read it' },
  ],
  run: async (values, call) => (await import('../../secrets/edit.ts')).editFile(values, call),
});
