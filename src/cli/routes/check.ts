import { reportingOptions, specArgument } from '../syntax/playbook-route.ts';
import { defineRoute } from '../syntax/route.ts';

export const check = defineRoute({
  name: 'check',
  summary: 'Audit the hosts for drift and failed assertions',
  description: 'Writes nothing and reports every finding. Exits 3 on drift, pending work or a failed assertion.',
  arguments: { spec: specArgument },
  options: reportingOptions,
  examples: [
    { command: 'urk check site.yml -i hosts.ini', description: 'Find drift' },
    { command: 'urk check site.yml -o junit > audit.xml', description: 'Report each step as a test case' },
  ],
  run: async (values, call) => (await import('../actions/playbook.ts')).runAndReport('check', values, call),
});
