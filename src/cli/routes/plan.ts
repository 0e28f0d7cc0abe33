import { reportingOptions, specArgument } from '../syntax/playbook-route.ts';
import { defineRoute } from '../syntax/route.ts';

export const plan = defineRoute({
  name: 'plan',
  summary: 'Show what an apply would run and why, with diffs',
  description:
    'Makes the same decisions as apply and writes nothing. Guards and queries do run. ' +
    'Exits 0 whether or not there is work; use check to get that as an exit code.',
  arguments: { spec: specArgument },
  options: reportingOptions,
  examples: [
    { command: 'urk plan site.yml', description: 'See what would change' },
    { command: 'urk plan site.yml -o html > plan.html', description: 'Write a page for a review' },
  ],
  run: async (values, call) => (await import('../actions/playbook.ts')).runAndReport('plan', values, call),
});
