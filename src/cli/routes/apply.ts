import { flag } from '../syntax/declare.ts';
import { reportingOptions, specArgument } from '../syntax/playbook-route.ts';
import { defineRoute } from '../syntax/route.ts';

export const apply = defineRoute({
  name: 'apply',
  summary: 'Bring the hosts to the state that a playbook describes',
  description:
    'Runs the commands that are new or edited, repairs the resources that have drifted, and says why each step runs. ' +
    'The first Ctrl-C lets running steps finish; the second ends them.',
  arguments: { spec: specArgument },
  options: {
    dryRun: flag('dry-run', 'Change nothing; the same as urk plan'),
    confirm: flag('confirm', 'Show the plan, ask, and apply what was shown'),
    ...reportingOptions,
  },
  examples: [
    { command: 'urk apply site.yml', description: "Apply to the playbook's own hosts" },
    { command: 'urk apply site.yml -H root@web1 --set domain=example.org', description: 'Name a host and a parameter' },
    { command: 'urk apply site.yml -i hosts.ini -l web --confirm', description: 'See the plan for one group first' },
    { command: 'urk apply site.yml --help', description: "List the playbook's parameters" },
  ],
  async run(values, call) {
    if (values.confirm && !values.dryRun) return (await import('../actions/confirm.ts')).confirmAndApply(values, call);
    const { runAndReport } = await import('../actions/playbook.ts');
    return runAndReport(values.dryRun ? 'plan' : 'apply', values, call);
  },
});
