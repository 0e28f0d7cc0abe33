import { isatty } from 'node:tty';
import { runPlaybook } from '../../fleet/run.ts';
import { plural } from '../../report/words.ts';
import type { Prompt } from '../../targets/prompt.ts';
import type { Call } from '../syntax/route.ts';
import { usageError } from '../syntax/usage-error.ts';
import { textDisplay } from '../session/display.ts';
import { reportProblems } from '../session/failure.ts';
import { INTERRUPTED } from '../session/interrupt.ts';
import { runAndReport, type PlaybookValues } from './playbook.ts';
import { withSession } from '../session/session.ts';
import { stderr, stdout } from '../session/streams.ts';

/** Shows the plan, asks, and applies. A password that the plan asked for is not asked for again. */
export async function confirmAndApply(values: PlaybookValues, call: Call): Promise<number> {
  if (!isatty(0)) {
    throw usageError('--confirm needs a terminal to ask on', 'In a script, run "urk plan" and then "urk apply".');
  }
  const stream = values.output === 'text' && (stdout.isTerminal || !stderr.isTerminal) ? stdout : stderr;
  const answers = new Map<string, string | undefined>();
  let confirmed = false;
  const exitCode = await withSession(values, await textDisplay(stream, values.verbose > 0, call), async (options) => {
    const prompt: Prompt = async (question, manner) => {
      const answer = await options.prompt?.(question, manner);
      if (manner.hidden) answers.set(question, answer);
      return answer;
    };
    const plan = await runPlaybook(values.spec, 'plan', { ...options, prompt });
    reportProblems(plan.problems, call);
    if (plan.exitCode > 1) return plan.exitCode;
    if (!plan.hosts.some(({ counts }) => counts.pending > 0)) {
      stream.write('\nNothing to apply.\n');
      return plan.exitCode;
    }
    const affected = plan.hosts.filter(({ status }) => status !== 'ok').length;
    const answer = await prompt(`\nApply this to ${plural(affected, 'host')}? [y/N]`, { hidden: false });
    confirmed = /^y(?:es)?$/i.test(answer?.trim() ?? '');
    stream.write(confirmed ? '\n' : 'Nothing was applied.\n');
    return confirmed ? 0 : INTERRUPTED;
  });
  if (!confirmed || exitCode !== 0) return exitCode;
  return runAndReport('apply', values, call, (prompt) => async (question, manner) => {
    const known = answers.get(question);
    answers.delete(question);
    return known ?? prompt(question, manner);
  });
}
