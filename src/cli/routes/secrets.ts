import { argument, flag, list } from '../syntax/fields.ts';
import { keyOptions } from '../syntax/options.ts';
import { defineGroup, defineRoute } from '../syntax/route.ts';

const file = argument('FILE', 'A values file, in YAML or JSON', { complete: 'file' });

const readerOptions = {
  recipients: list('recipient', 'KEY', 'Encrypt to this age1... public key, or to those in this file, and to you', {
    short: 'r',
    complete: 'file',
  }),
  passphrase: flag('passphrase', 'Encrypt with a passphrase instead of keys'),
};

const encrypt = defineRoute({
  name: 'encrypt',
  summary: 'Encrypt a values file in place, with age',
  description:
    'Your own identity can always read the result. If you have none and name no recipient, one is made in ~/.config/urk/age-identity.txt.',
  arguments: { file },
  options: { ...readerOptions, ageIdentityFiles: keyOptions.ageIdentityFiles },
  examples: [
    { command: 'urk secrets encrypt secrets.yml', description: 'Encrypt it for yourself' },
    { command: 'urk secrets encrypt secrets.yml -r team.txt', description: 'And for the public keys in a file' },
  ],
  run: async (values) => (await import('../secrets/encrypt.ts')).encryptFile(values),
});

const edit = defineRoute({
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
  run: async (values, call) => (await import('../secrets/edit.ts')).editFile(values, call),
});

const view = defineRoute({
  name: 'view',
  summary: 'Print an age or Ansible Vault file in plain text',
  arguments: { file },
  options: keyOptions,
  examples: [{ command: 'urk secrets view secrets.yml', description: 'Show the values' }],
  run: async (values) => (await import('../secrets/view.ts')).viewFile(values),
});

export const secrets = defineGroup({
  name: 'secrets',
  summary: 'Encrypt, edit and view values files',
  routes: [encrypt, edit, view],
  examples: [
    { command: 'urk secrets edit secrets.yml', description: 'Make or change an encrypted file' },
    { command: 'urk apply site.yml --values secrets.yml', description: 'Use it' },
  ],
});
