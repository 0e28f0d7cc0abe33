import { argument, flag, optionalArgument, toggle } from './declare.ts';
import { outputOption, playbookOptions, verboseOption } from './options.ts';
import { assignWords, type Call } from './route.ts';

export const specArgument = argument('SPEC', 'The playbook, in YAML or JSON', { complete: 'spec' });
export const hostsSpecArgument = optionalArgument('SPEC', 'A playbook whose hosts to use', { complete: 'spec' });

export const takeOverOption = flag(
  'take-over',
  'Let a task replace one of the same name that another file or project left on the host',
);

/** Of the routes that take a playbook through its hosts. */
export const reportingOptions = {
  takeOver: takeOverOption,
  diff: toggle('diff', 'Show diffs and totals, or leave them out; an apply shows them only on a terminal', {
    newer: true,
  }),
  ...playbookOptions,
  output: outputOption(['text', 'json', 'junit', 'html']),
  verbose: verboseOption,
};

/** The playbook that a line names, even one that is incomplete or wrong. */
export function specOf(call: Call): string | undefined {
  return assignWords(call).assigned.find(({ argument }) => argument.complete === 'spec')?.words[0];
}
