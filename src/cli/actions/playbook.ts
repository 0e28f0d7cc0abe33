import { loadPlaybook } from '../../compile/playbook.ts';
import type { Mode } from '../../model/events.ts';
import { runPlaybook } from '../../fleet/run.ts';
import type { Prompt } from '../../targets/prompt.ts';
import type { Call } from '../syntax/route.ts';
import { openDisplay, textStream, type ReportFormat } from '../session/display.ts';
import { reportProblems } from '../session/failure.ts';
import { retryAdvice } from '../session/retry.ts';
import { withSession, type SharedValues } from '../session/session.ts';

export type PlaybookValues = SharedValues & {
  readonly spec: string;
  readonly output: ReportFormat;
  readonly verbose: number;
};

/** The work of apply, plan, check and adopt. */
export async function runAndReport(
  mode: Exclude<Mode, 'run'>,
  values: PlaybookValues,
  call: Call,
  adaptPrompt: (prompt: Prompt) => Prompt = (prompt) => prompt,
): Promise<number> {
  const playbook = loadPlaybook(values.spec);
  const display = await openDisplay(values.output, values.verbose > 0, call);
  return withSession(values, display, async (options) => {
    const prompt = options.prompt && adaptPrompt(options.prompt);
    const { exitCode, hosts, problems, secrets, resultSources } = await runPlaybook(playbook, mode, {
      ...options,
      prompt,
    });
    if (problems.length > 0) reportProblems(problems, call);
    else if (values.output !== 'json' && exitCode !== 3) {
      const isSecret = (name: string, value: string): boolean =>
        secrets.occurIn(value) || playbook.params.some((param) => param.name === name && param.secret);
      textStream(values.output).write(retryAdvice(call, hosts, isSecret, resultSources));
    }
    return exitCode;
  });
}
