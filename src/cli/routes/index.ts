import { apply } from './apply.ts';
import { bundle } from './bundle.ts';
import { cache } from './cache/index.ts';
import { check } from './check.ts';
import { completion } from './completion.ts';
import { facts } from './facts.ts';
import { graph } from './graph.ts';
import { hosts } from './hosts.ts';
import { init } from './init.ts';
import { lint } from './lint.ts';
import { man } from './man.ts';
import { plan } from './plan.ts';
import { run } from './run.ts';
import { secrets } from './secrets/index.ts';
import { templates } from './templates/index.ts';
import { playbookOptions, outputOption, verboseOption, versionOption } from '../syntax/options.ts';
import { defineGroup, type Route } from '../syntax/route.ts';

export const root: Route = {
  ...defineGroup({
    name: 'urk',
    summary: 'Provision servers from YAML, over SSH or locally',
    description:
      'Shell commands run once and are remembered on the host; files, packages and services are checked on every run. ' +
      'Any unambiguous start of a command or a long option will do, and options may come before or after the command.',
    routes: [
      apply,
      plan,
      check,
      lint,
      run,
      facts,
      hosts,
      graph,
      cache,
      secrets,
      init,
      templates,
      bundle,
      completion,
      man,
    ],
    examples: [
      {
        command: 'urk init demo && urk apply demo/site.yml',
        description: 'Start a project and apply it to this machine',
      },
      { command: 'urk plan site.yml -H root@web1', description: 'See what would change on a server' },
      { command: 'urk apply --help', description: 'Get help on one command' },
    ],
  }),
  options: {
    ...playbookOptions,
    output: outputOption(['text', 'json']),
    verbose: verboseOption,
    version: versionOption,
  },
};
