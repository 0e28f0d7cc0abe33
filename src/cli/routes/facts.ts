import { fleetOptions, outputOption } from '../syntax/options.ts';
import { hostsSpecArgument } from '../syntax/playbook-route.ts';
import { defineRoute } from '../syntax/route.ts';

export const facts = defineRoute({
  name: 'facts',
  summary: 'Show what templates know about a host',
  description: 'With -o json it prints one line for each host, which is what urk bundle --facts reads.',
  arguments: { spec: hostsSpecArgument },
  options: { ...fleetOptions, output: outputOption(['text', 'json']) },
  examples: [
    { command: 'urk facts -H local', description: 'The facts of this machine' },
    { command: 'urk facts -H root@web1 -o json > facts.json', description: 'Keep them for a bundle' },
  ],
  run: async (values, call) => (await import('../actions/facts.ts')).showFacts(values, call),
});
