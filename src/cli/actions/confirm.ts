import { isatty } from 'node:tty';
import { loadPlaybook } from '../../compile/playbook.ts';
import { runPlaybook } from '../../fleet/run.ts';
import type { ShownPlan } from '../../fleet/shown-plan.ts';
import { hostsText, plural } from '../../report/words.ts';
import type { Prompt } from '../../targets/prompt.ts';
import { textDisplay, withTotals } from '../session/display.ts';
import { reportProblems } from '../session/failure.ts';
import { INTERRUPTED } from '../session/interrupt.ts';
import { withSession } from '../session/session.ts';
import { stderr, stdout, type Stream } from '../session/streams.ts';
import type { Call } from '../syntax/route.ts';
import { usageError } from '../syntax/usage-error.ts';
import { runAndReport, withDiffsAsWanted, type PlaybookValues } from './playbook.ts';

type Plan = Awaited<ReturnType<typeof runPlaybook>>;

/** Shows the plan, asks, and applies what was shown. A password that the plan asked for is not asked for again. */
export async function confirmAndApply(values: PlaybookValues, call: Call): Promise<number> {
  if (!isatty(0)) {
    throw usageError('--confirm needs a terminal to ask on', 'In a script, run "urk plan" and then "urk apply".');
  }
  const playbook = loadPlaybook(values.spec);
  const stream = values.output === 'text' && (stdout.isTerminal || !stderr.isTerminal) ? stdout : stderr;
  const display = withTotals(await textDisplay(stream, values.verbose > 0, call), stream);
  const answers = new Map<string, string | undefined>();
  let shown: ShownPlan | undefined;
  const exitCode = await withSession(values, withDiffsAsWanted(display, values), async (options) => {
    const prompt: Prompt = async (question, manner) => {
      const answer = await options.prompt?.(question, manner);
      if (manner.hidden) answers.set(question, answer);
      return answer;
    };
    const plan = await runPlaybook(playbook, 'plan', { ...options, prompt });
    reportProblems(plan.problems, call);
    if (plan.exitCode > 1 || !offerWork(plan, stream)) return plan.exitCode;
    const affected = plan.hosts.filter(({ status }) => status === 'pending').length;
    const answer = await prompt(`\nApply this to ${plural(affected, 'host')}? [y/N]`, { hidden: false });
    if (/^y(?:es)?$/i.test(answer?.trim() ?? '')) shown = plan.shown;
    stream.write(shown ? '\n' : 'Nothing was applied.\n');
    return shown ? 0 : INTERRUPTED;
  });
  if (!shown || exitCode !== 0) return exitCode;
  const adaptPrompt = (prompt: Prompt): Prompt => {
    return async (question, manner) => {
      const known = answers.get(question);
      answers.delete(question);
      return known ?? prompt(question, manner);
    };
  };
  return runAndReport('apply', values, call, { playbook, shown, adaptPrompt });
}

/** Says what a yes would leave out, and whether anything is left to ask about. */
function offerWork({ hosts, shown }: Plan, stream: Stream): boolean {
  const unfinished = [...shown.unfinished];
  if (unfinished.length > 0) {
    stream.write(`\nThe plan did not finish on ${hostsText(unfinished, 8)}, so nothing will be applied there.\n`);
  }
  const hasWork = hosts.some(({ status }) => status === 'pending');
  if (!hasWork && unfinished.length === 0) stream.write('\nNothing to apply.\n');
  return hasWork;
}
