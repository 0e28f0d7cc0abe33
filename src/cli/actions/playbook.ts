import type { LoadedPlaybook } from '../../compile/play.ts';
import { loadPlaybook } from '../../compile/playbook.ts';
import type { Mode, Subscriber } from '../../model/events.ts';
import { runPlaybook } from '../../fleet/run.ts';
import type { ShownPlan } from '../../fleet/shown-plan.ts';
import type { Prompt } from '../../targets/prompt.ts';
import type { Call } from '../syntax/route.ts';
import { openDisplay, textStream, withTotals, type ReportFormat } from '../session/display.ts';
import { reportProblems } from '../session/failure.ts';
import { retryAdvice } from '../session/retry.ts';
import { withSession, type Display, type SharedValues } from '../session/session.ts';
import { stdout } from '../session/streams.ts';

export type PlaybookValues = SharedValues & {
  readonly spec: string;
  readonly output: ReportFormat;
  readonly verbose: number;
  readonly diff?: boolean;
};

/** What an apply takes over from the plan that was confirmed. */
interface Confirmed {
  readonly playbook: LoadedPlaybook;
  readonly shown: ShownPlan;
  readonly adaptPrompt: (prompt: Prompt) => Prompt;
}

/** The work of apply, plan, check and adopt. */
export async function runAndReport(
  mode: Exclude<Mode, 'run'>,
  values: PlaybookValues,
  call: Call,
  confirmed?: Confirmed,
): Promise<number> {
  const playbook = confirmed?.playbook ?? loadPlaybook(values.spec);
  const diff = values.diff ?? (mode !== 'apply' || (values.output === 'text' && stdout.isTerminal));
  const opened = await openDisplay(values.output, values.verbose > 0, call);
  const hasTotals = diff && mode !== 'adopt' && values.output !== 'json';
  const display = hasTotals ? withTotals(opened, textStream(values.output)) : opened;
  return withSession(values, withDiffsAsWanted(display, values), async (options) => {
    const prompt = options.prompt && (confirmed?.adaptPrompt(options.prompt) ?? options.prompt);
    const { exitCode, hosts, problems, secrets, resultSources } = await runPlaybook(playbook, mode, {
      ...options,
      prompt,
      diff,
      shown: confirmed?.shown,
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

/** A plan always makes its diffs, so `--no-diff` keeps them from the reporters. */
export function withDiffsAsWanted(display: Display, { diff }: PlaybookValues): Display {
  if (diff !== false) return display;
  const withoutDiffs = (subscriber: Subscriber): Subscriber => {
    return (event) => subscriber(event.type === 'step_end' ? { ...event, diff: undefined } : event);
  };
  return { ...display, subscribers: display.subscribers.map(withoutDiffs) };
}
