import { defineGroup } from '../../syntax/route.ts';
import { edit } from './edit.ts';
import { encrypt } from './encrypt.ts';
import { view } from './view.ts';

export const secrets = defineGroup({
  name: 'secrets',
  summary: 'Encrypt, edit and view values files',
  routes: [encrypt, edit, view],
  examples: [
    { command: 'urk secrets edit secrets.yml', description: 'Make or change an encrypted file' },
    { command: 'urk apply site.yml --values secrets.yml', description: 'Use it' },
  ],
});
