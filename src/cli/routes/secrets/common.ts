import { argument, flag, list } from '../../syntax/declare.ts';

export const file = argument('FILE', 'A values file, in YAML or JSON', { complete: 'file' });

export const readerOptions = {
  recipients: list('recipient', 'KEY', 'Encrypt to this age1... public key, or to those in this file, and to you', {
    short: 'r',
    complete: 'file',
  }),
  passphrase: flag('passphrase', 'Encrypt with a passphrase instead of keys'),
};
