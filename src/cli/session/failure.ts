import { jsonLine, problemRecord } from '../../report/json.ts';
import { formatProblems } from '../../report/problems/text.ts';
import { safeText } from '../../report/safe-text.ts';
import { SpecError, type Problem } from '../../model/problem.ts';
import { HostError } from '../../targets/target.ts';
import type { Call } from '../syntax/route.ts';
import { stderr, stdout, wantsColor } from './streams.ts';

/** Shows what a route threw, and gives the exit code. Only a bug in urk gets a stack trace. */
export function reportFailure(error: unknown, call: Call): number {
  if (error instanceof SpecError) {
    reportProblems(error.problems, call);
    return 2;
  }
  const json = wantsJson(call);
  const color = wantsColor(call, stderr);
  const message = error instanceof Error ? error.message : String(error);
  if (json) stdout.write(jsonLine({ type: 'error', message }));
  if (error instanceof HostError || (error instanceof Error && 'syscall' in error)) {
    if (!json) stderr.write(formatProblems([{ rule: 'host', severity: 'error', message }], { color }));
  } else {
    stderr.write(`error: this is a bug in urk\n${safeText((error instanceof Error && error.stack) || message)}\n`);
  }
  return 1;
}

export function reportProblems(problems: readonly Problem[], call: Call): void {
  if (wantsJson(call)) stdout.write(problems.map((problem) => jsonLine(problemRecord(problem))).join(''));
  else stderr.write(formatProblems(problems, { color: wantsColor(call, stderr) }));
}

/** Always to standard error, as it comes before any report. */
export function reportWarning(problem: Problem, call: Call): void {
  stderr.write(formatProblems([problem], { color: wantsColor(call, stderr) }));
}

function wantsJson({ uses }: Call): boolean {
  return uses.findLast(({ option }) => option.name === 'output')?.value === 'json';
}
