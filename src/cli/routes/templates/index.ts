import { defineGroup } from '../../syntax/route.ts';
import { add } from './add.ts';
import { list } from './list.ts';
import { show } from './show.ts';

export const templates = defineGroup({
  name: 'templates',
  summary: 'List, describe and copy the stock templates',
  description: 'They ship with urk, so all of this works offline.',
  routes: [list, show, add],
  examples: [{ command: 'urk templates show postgres', description: 'Read about one template' }],
});
