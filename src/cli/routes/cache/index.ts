import { defineGroup } from '../../syntax/route.ts';
import { adopt } from './adopt.ts';
import { clear } from './clear.ts';
import { list } from './list.ts';
import { log } from './log.ts';
import { move } from './move.ts';

export const cache = defineGroup({
  name: 'cache',
  summary: 'See, forget, rename or adopt what hosts remember',
  description: 'Name the hosts with -H and -i, or give a playbook to use its hosts and its sudo setting.',
  routes: [list, log, clear, move, adopt],
  examples: [
    { command: 'urk cache list site.yml', description: "What a playbook's hosts remember" },
    { command: 'urk cache clear app -H root@web1', description: 'Make one task run again' },
  ],
});
