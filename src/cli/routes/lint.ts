import { choice, variadicArgument } from '../syntax/declare.ts';
import { inventoryOptions, outputOption, valueOptions } from '../syntax/options.ts';
import { defineRoute } from '../syntax/route.ts';

export const lint = defineRoute({
  name: 'lint',
  summary: 'Check playbooks and templates without connecting',
  description:
    'Follows use and .j2 files, and reports every problem in one pass. It runs nothing from a spec and needs no key. ' +
    'Exits 2 on an error; with --strict on a warning of a stable rule too, and with --strict=all on any warning. ' +
    'To silence a rule on a line, add the comment "# urk-lint: ignore RULE".',
  arguments: {
    paths: variadicArgument('PATH', 'A file, a folder or a glob', { required: true, complete: 'spec' }),
  },
  options: {
    strict: {
      ...choice('strict', 'RULES', 'Whose warnings exit 2 (stable, if given alone)', ['off', 'stable', 'all']),
      form: 'optional',
      alone: 'stable',
    },
    ...inventoryOptions,
    set: valueOptions.set,
    values: valueOptions.values,
    output: outputOption(['text', 'json', 'github', 'sarif']),
  },
  examples: [
    { command: 'urk lint site.yml', description: 'Check a playbook and all that it uses' },
    { command: 'urk lint --strict -o github .', description: 'Annotate a pull request, and fail on warnings' },
    { command: "urk lint -o sarif 'specs/**/*.yml' > urk.sarif", description: 'Write a report for code scanning' },
  ],
  async run(values, call) {
    return (await import('../actions/lint.ts')).lintAndReport(values, call);
  },
});
