import { flag, text } from '../syntax/declare.ts';
import { connectionOptions, hostOptions, taskOptions, valueOptions } from '../syntax/options.ts';
import { specArgument, takeOverOption } from '../syntax/playbook-route.ts';
import { defineRoute } from '../syntax/route.ts';

const { sudo, stateDir, lockWaitSeconds } = connectionOptions;

export const bundle = defineRoute({
  name: 'bundle',
  summary: 'Write one self-contained sh script that applies a playbook',
  description:
    'The script needs no Node and no controller. It uses the same cache, so a later apply finds the work done. ' +
    'What cannot be bundled is refused by name.',
  arguments: { spec: specArgument },
  options: {
    out: text('out', 'FILE', 'Write it here with mode 0700, and not to standard output', { complete: 'file' }),
    factsFile: text('facts', 'FILE', 'The facts to use, from urk facts -o json', { complete: 'file' }),
    includeSecrets: flag('include-secrets', 'Allow secrets into the script'),
    takeOver: { ...takeOverOption, newer: true },
    ...hostOptions,
    ...valueOptions,
    ...taskOptions,
    sudo,
    stateDir,
    lockWaitSeconds,
  },
  examples: [
    { command: 'urk bundle site.yml --out provision.sh', description: 'For cloud-init, Packer or a Dockerfile' },
    {
      command: 'urk bundle site.yml --facts facts.json > provision.sh',
      description: 'For a playbook that reads facts',
    },
  ],
  run: async (values, call) => (await import('../actions/bundle.ts')).writeBundle(values, call),
});
