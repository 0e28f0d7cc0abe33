import { connectionOptions, hostOptions, outputOption, valueOptions } from '../syntax/options.ts';
import { hostsSpecArgument } from '../syntax/playbook-route.ts';
import { defineRoute } from '../syntax/route.ts';

export const hosts = defineRoute({
  name: 'hosts',
  summary: 'Show the resolved inventory, and where each value came from',
  description: 'Connects to no host. Secrets are masked.',
  arguments: { spec: hostsSpecArgument },
  options: {
    ...hostOptions,
    ...valueOptions,
    sshConfig: connectionOptions.sshConfig,
    output: outputOption(['text', 'json']),
  },
  examples: [
    { command: 'urk hosts -i hosts.ini', description: 'Every host of an inventory' },
    {
      command: "urk hosts site.yml -i hosts.ini -l 'web:!web3' -o json",
      description: 'The hosts that a run would use',
    },
  ],
  run: async (values, call) => (await import('../actions/hosts.ts')).showHosts(values, call),
});
