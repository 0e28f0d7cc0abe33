import type { Outcome } from './host.ts';
import { violation, type Judge, type Run, type Violation } from './judge.ts';
import type { Ledger } from './ledger.ts';

// What urk has to say, as opposed to what it has to do.

const noticesOf = ({ events }: Outcome) => events.filter((event) => event.type === 'notice');
const warningsOf = (outcome: Outcome) =>
  noticesOf(outcome).flatMap(({ level, message }) => (level === 'warning' ? message : []));
const pendingIn = ({ events }: Outcome) =>
  events.filter((event) => event.type === 'step_end').filter(({ status }) => status === 'pending');
const keyOf = (label: string) => label.split(/\W/)[0];

export function checkPlan(plan: Outcome, judge: Judge, run: Run): Violation[] {
  const found = plan.trace.map(({ text }) => violation('plan', 'a plan ran a step', text));
  if (plan.exitCode !== 0) {
    const excused = run.mishap?.what === 'guard hangs';
    return excused ? found : [...found, violation('plan', 'the plan failed', plan.error)];
  }
  const pending = pendingIn(plan);
  const ranAs = (task: string, key?: string) =>
    judge.ran.filter(({ instance, action }) => instance.name === task && action.step.key === key);
  for (const turn of judge.ran) {
    const { instance, action } = turn;
    const shown = pending.filter(({ task, step }) => task === instance.name && keyOf(step.label) === action.step.key);
    const items = new Set(ranAs(instance.name, action.step.key).map((one) => one.action.text));
    const detail = `${action.text} in ${instance.name}`;
    if (shown.some(({ reason }) => reason?.type === 'depends')) continue;
    if (shown.length < items.size) found.push(violation('plan', 'a step ran that the plan left out', detail));
    else if (judge.repeated.includes(turn) && !namesRemedies(plan)) {
      found.push(violation('once', 'a plan did not warn of an edited or renamed once-only command', detail));
    }
  }
  // A plan may show too much only where it cannot know.
  const newAnswer = judge.ran.some(({ action }) => action.step.key === 'switch');
  if (run.mishap || run.cut || newAnswer || pending.some(({ reason }) => reason?.type === 'depends')) return found;
  for (const { task, step } of pending) {
    if (step.label.startsWith('read_') || ranAs(task, keyOf(step.label)).length > 0) continue;
    found.push(violation('plan', 'a step that the plan was sure of did not run', `${step.label} in ${task}`));
  }
  return found;
}

const namesRemedies = (outcome: Outcome) => warningsOf(outcome).some((text) => /\bid\b|moved_from/.test(text));

export function checkWarnings(judge: Judge, { outcome, mishap, cut, instances }: Run): Violation[] {
  if (cut) return [];
  const found: Violation[] = [];
  for (const { action } of namesRemedies(outcome) ? [] : judge.repeated) {
    found.push(violation('once', 'an edited or renamed once-only command ran with no warning', action.text));
  }
  for (const { action } of warningsOf(outcome).length > 0 || judge.failed ? [] : judge.heldBack) {
    found.push(violation('rerun', 'a once-only command that came back was held with no warning', action.text));
  }
  const guardless =
    mishap?.what === 'guard is missing' && judge.ran.some(({ action }) => action.step.key === mishap.step);
  if (guardless && !JSON.stringify(outcome.events).includes('not found')) {
    found.push(violation('rerun', 'nothing said that a guard was not found', mishap.step));
  }
  const declared = new Set(instances.flatMap(({ task }) => task.steps.map(({ file }) => file)));
  for (const { task, skipped, selected } of judge.failed ? [] : instances) {
    if (!task.watch || task.watch.on === 'task' || declared.has(task.watch.name) || skipped || !selected) continue;
    if (warningsOf(outcome).some((text) => text.includes(`/${task.watch!.name}.d`))) continue;
    found.push(violation('restart', 'a watch that can never fire was not reported', task.name));
  }
  return found;
}

/** A task that has left must be named by the end of the next whole apply. */
export function checkLeft(ledger: Ledger, { outcome, instances, cut }: Run): Violation[] {
  const whole = outcome.exitCode === 0 && instances.every(({ selected }) => selected);
  const words = noticesOf(outcome).flatMap(({ message, task }) => [task, ...message.split(/[^\w.-]+|\.(?!\w)/)]);
  return [...ledger.pages].flatMap(([name, page]) => {
    if (!page.toReport || instances.some((instance) => instance.name === name)) return [];
    // What lies under the name of a skipped task may be skipped with it.
    const hidden = instances.some(({ task, skipped }) => skipped && name.split('.').includes(task.name));
    const named = words.some((word) => name === word || name.startsWith(`${word}.`));
    if (named || cut || (whole && !hidden)) page.toReport = false;
    return whole && !named && !hidden ? [violation('rerun', 'a task that left was not reported', name)] : [];
  });
}
