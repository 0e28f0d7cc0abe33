import { duration, text, variadicArgument } from '../syntax/declare.ts';
import { connectionOptions, hostOptions, keyOptions, outputOption } from '../syntax/options.ts';
import { defineRoute } from '../syntax/route.ts';

export const run = defineRoute({
  name: 'run',
  summary: 'Run one uncached command on many hosts',
  description:
    'Hosts with identical output share one block. As with ssh, several words are joined with spaces and read by ' +
    "the host's shell. It runs as root, unless --as or --no-sudo says otherwise.",
  arguments: { command: variadicArgument('COMMAND', 'Shell text', { required: true, isCommand: true }) },
  options: {
    as: text('as', 'USER', 'Run it under this account'),
    timeoutSeconds: duration('timeout', 'End it after this time'),
    ...hostOptions,
    ...keyOptions,
    ...connectionOptions,
    output: outputOption(['text', 'json']),
  },
  examples: [
    { command: "urk run 'uname -r' -i hosts.ini -H web", description: 'See which kernels a group runs' },
    { command: 'urk run -H db1 --as postgres --timeout 90s -- psql -l', description: 'Put -- before its own options' },
  ],
  run: async (values, call) => (await import('../actions/run.ts')).runEverywhere(values, call),
});
