import { commandById, explainerOf, type Exchange } from './context.ts';
import { StepOutput } from './output.ts';

/** What shells exit with, and say, when they cannot run a program. A pipeline hides the former. */
const CANNOT_RUN = ['126', '127'];
const NOT_FOUND = /^.*\bsh: .*not found$/m;

export function guardBegins({ play, received }: Exchange): void {
  received.guardOutput = new StepOutput(play.secrets, () => undefined);
}

/** A guard that cannot run means "not done", as `unless: tool --version` relies on. But the user must hear of it. */
export function guardEnded({ play, received }: Exchange, text: string): void {
  const [id = '', status = ''] = text.split(' ');
  const { step, owner, cached } = commandById(play, id);
  received.guardOutput?.end();
  const printed = received.guardOutput?.tail.text.trim() ?? '';
  received.guardOutput = undefined;
  const lastLine = printed.split('\n').at(-1) || `exit code ${status}`;
  const complaint = NOT_FOUND.exec(printed)?.[0] ?? (CANNOT_RUN.includes(status) ? lastLine : undefined);
  if (status === '0' || complaint === undefined) return;
  const expected = cached && explainerOf(play, owner).stored?.steps.get(step.hash)?.state !== 'done';
  const message = `the \`unless\` of "${step.label}" could not run, which counts as not done: ${complaint}`;
  play.transcript.noticeOnce(expected ? 'info' : 'warning', message, owner);
}
