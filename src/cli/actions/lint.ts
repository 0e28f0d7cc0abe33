import { lintPaths, type LintResult } from '../../lint/index.ts';
import { failsLint, ruleSummaries, type Strictness } from '../../lint/rules.ts';
import { configProblems, isConfig } from '../../fleet/config/lint.ts';
import type { LintInputOptions } from '../../fleet/lint-inputs.ts';
import { jsonLine, problemRecord } from '../../report/json.ts';
import { problemsAsGithub } from '../../report/problems/github.ts';
import { problemsAsSarif } from '../../report/problems/sarif.ts';
import { formatProblems } from '../../report/problems/text.ts';
import type { Call } from '../syntax/route.ts';
import { version } from '../session/version.ts';
import { stdout, wantsColor } from '../session/streams.ts';

interface LintValues extends LintInputOptions {
  readonly paths: readonly string[];
  readonly strict: Strictness;
  readonly output: 'text' | 'json' | 'github' | 'sarif';
}

export async function lintAndReport(values: LintValues, call: Call): Promise<number> {
  const { paths, strict, output } = values;
  const hasInputs = values.inventory.length + values.values.length + values.set.length > 0;
  const given = hasInputs ? await (await import('../../fleet/lint-inputs.ts')).readLintInputs(values) : undefined;
  const result = await lintPaths(
    paths.filter((path) => !isConfig(path)),
    { inputs: new Map(), ...given, problems: [...(given?.problems ?? []), ...configProblems(paths)] },
  );
  const { problems } = result;
  const formats = {
    text: () =>
      `${formatProblems(problems, { color: wantsColor(call, stdout) })}${problems.length > 0 ? '\n' : ''}${summary(result)}\n`,
    json: () => problems.map((problem) => jsonLine(problemRecord(problem))).join(''),
    github: () => problemsAsGithub(problems),
    sarif: () => problemsAsSarif(problems, { version, ruleSummaries, fallbackFile: paths[0] ?? '.' }),
  };
  stdout.write(formats[output]());
  return problems.some((problem) => failsLint(problem, strict)) ? 2 : 0;
}

function summary({ problems, fileCount }: LintResult): string {
  const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
  const counts = (['error', 'warning'] as const).flatMap((severity) => {
    const { length } = problems.filter((problem) => problem.severity === severity);
    return length > 0 ? [counted(length, severity)] : [];
  });
  return `${counts.join(' and ') || 'No problems'}${fileCount > 0 ? ` in ${counted(fileCount, 'file')}` : ''}.`;
}
