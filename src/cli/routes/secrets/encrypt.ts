import { keyOptions } from '../../syntax/options.ts';
import { defineRoute } from '../../syntax/route.ts';
import { file, readerOptions } from './common.ts';

export const encrypt = defineRoute({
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
  run: async (values) => (await import('../../secrets/encrypt.ts')).encryptFile(values),
});
