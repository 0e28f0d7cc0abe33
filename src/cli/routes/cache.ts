import { existsSync } from 'node:fs';
import { argument, flag, variadicArgument } from '../syntax/fields.ts';
import { fleetOptions, outputOption } from '../syntax/options.ts';
import { hostsSpecArgument, reportingOptions, specArgument } from '../syntax/playbook-route.ts';
import { defineGroup, defineRoute, type OptionUse } from '../syntax/route.ts';

/** A task's name holds no slash, and is hardly ever that of a YAML file here. */
const spec = {
  ...hostsSpecArgument,
  claims(word: string, uses: readonly OptionUse[]): boolean {
    const needed = !uses.some(({ option }) => option.name === 'host' || option.name === 'inventory');
    return word.includes('/') || (/\.(?:ya?ml|json)$/.test(word) && (needed || existsSync(word)));
  },
};
const tasks = variadicArgument('TASK', 'A task, with those nested under it', { required: false, complete: 'task' });
const options = { ...fleetOptions, output: outputOption(['text', 'json']) };

const list = defineRoute({
  name: 'list',
  summary: 'Show the steps that a host has recorded',
  arguments: { spec, tasks },
  options,
  examples: [
    { command: 'urk cache list -H root@web1', description: 'Everything that one host remembers' },
    { command: 'urk cache list site.yml app', description: "One task on a playbook's hosts" },
  ],
  run: async (values, call) => (await import('../actions/cache.ts')).listCache(values, call),
});

const log = defineRoute({
  name: 'log',
  summary: 'Show what the steps printed when they last ran',
  arguments: { spec, tasks },
  options,
  examples: [{ command: 'urk cache log app -H root@web1', description: 'Find out why a step failed' }],
  run: async (values, call) => (await import('../actions/cache.ts')).showLogs(values, call),
});

const clear = defineRoute({
  name: 'clear',
  summary: 'Forget tasks, so that their commands run again',
  description: 'Undoes nothing on the host. It needs task names or --all.',
  arguments: { spec, tasks },
  options: { all: flag('all', 'Forget every task on the host, also those of other playbooks'), ...options },
  examples: [
    { command: 'urk cache clear site.yml app', description: 'Make the next apply run one task from its top' },
    { command: 'urk cache clear --all -H root@web1', description: 'Forget everything' },
  ],
  run: async (values, call) => (await import('../actions/cache.ts')).clearCache(values, call),
});

const move = defineRoute({
  name: 'move',
  summary: 'Rename a task, so that its commands do not run again',
  arguments: {
    spec,
    from: argument('FROM', 'The name that the host knows', { complete: 'task' }),
    to: argument('TO', 'The new name', { complete: 'task' }),
  },
  options,
  examples: [{ command: 'urk cache move site.yml db postgres', description: 'Follow a rename in the playbook' }],
  run: async (values, call) => (await import('../actions/cache.ts')).moveCache(values, call),
});

const adopt = defineRoute({
  name: 'adopt',
  summary: "Mark an existing server's steps as done, without running them",
  description:
    'Lists the resources that have drifted and what the next apply will run because of them. ' +
    'Refuses commands whose results are needed.',
  arguments: { spec: specArgument },
  options: { ...reportingOptions, output: options.output },
  examples: [{ command: 'urk cache adopt site.yml -H root@old1', description: 'Take over a server set up by hand' }],
  run: async (values, call) => (await import('../session/playbook.ts')).runAndReport('adopt', values, call),
});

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
