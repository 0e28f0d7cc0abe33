import type { WrittenStep } from '../load/documents.ts';
import { entriesOf } from '../load/nodes.ts';
import { isFalse, testWhen } from '../scope/conditions.ts';
import { bindVars } from '../scope/evaluate.ts';
import type { Traced } from '../scope/trace.ts';
import { awaited, innerScope, type Scope } from '../scope/scope.ts';
import type { ExpandedTask } from '../tasks/expand.ts';
import { itemScope, loopItems, type Item } from '../scope/loop.ts';
import { renderStep, type RenderedStep } from './render-step.ts';
import { farther, mayVanish, type NotKnown } from '../scope/not-known.ts';
import type { StepSite } from './step-site.ts';

/** A step once, or for one item of its loop. */
export interface StepIteration {
  readonly rendered: RenderedStep;
  /** Whether it runs. With `list`, it stands for a whole loop. */
  readonly notKnown?: NotKnown;
  /** Reads it again, now that more is known. */
  readonly again: () => StepIteration[];
}

/** Resolves a step's `for_each` and `when`. What is skipped gives none. */
export function stepIterations(site: StepSite): StepIteration[] {
  const { step, task } = site;
  const { compilation } = task.scope;
  const { options } = step;
  const node = options.get('for_each');
  const outer = withVars(step, task.scope);
  if (!node) return iterate(site, outer);

  const early = testLoop(step, task);
  if (isFalse(early)) return [];
  const list = compilation.tracer.capture(() => loopItems(node, outer));
  const scopeOf = (item?: Item): Scope => withVars(step, itemScope(options, outer, list.trace, item));
  if (list.state === 'known')
    return compilation.tracer.all(list.value, (item) => iterate({ ...site, item }, scopeOf(item))).flat();
  const mayBeSkipped =
    mayVanish(task.inherited.notKnown) ||
    (early.state === 'unknown' && (early.trace.dependsOn !== 'spec' || !compilation.context.connected));
  if (list.state === 'failed' && (compilation.stage === 'running' || !mayBeSkipped)) compilation.tracer.replay(list);
  return [{ rendered: renderStep(site, scopeOf(), 'list'), notKnown: 'list', again: () => stepIterations(site) }];
}

/** How many iterations a step has, at least. A loop that depends on a result counts as none. */
export function loopLength(step: WrittenStep, task: ExpandedTask): number {
  const node = step.options.get('for_each');
  if (!node) return 1;
  const { tracer } = task.scope.compilation;
  const length = tracer.peek(() => {
    if (isFalse(testStep(step, task, withVars(step, itemScope(step.options, task.scope))))) return 0;
    const items = loopItems(node, withVars(step, task.scope));
    return tracer.current.dependsOn === 'result' ? 0 : items.length;
  });
  return length ?? 0;
}

/** A `when` that is false whatever the item skips the loop as a whole: its list is not read, and it has no result. */
function testLoop(step: WrittenStep, task: ExpandedTask): Traced<boolean> {
  const outcome = testStep(step, task, withVars(step, itemScope(step.options, task.scope)));
  const writer = task.writers.get(step);
  if (writer) writer.cells = isFalse(outcome) ? undefined : (writer.cells ?? []);
  return outcome;
}

function iterate(site: StepSite, scope: Scope): StepIteration[] {
  const { step, task } = site;
  scope.compilation.steps++;
  const due = testStep(step, task, scope);
  if (isFalse(due)) return [];
  // At its turn, the task's conditions have been tested with the step's own.
  const ofTask = scope.compilation.stage === 'running' ? undefined : task.inherited.notKnown;
  if (due.state === 'failed' && !ofTask) scope.compilation.tracer.replay(due);
  const notKnown = farther(ofTask, due.state === 'known' ? undefined : awaited(scope.compilation));
  const rendered = renderStep(site, scope, notKnown);
  const again = (): StepIteration[] =>
    step.options.has('for_each') && isFalse(testLoop(step, task)) ? [] : iterate(site, scope);
  return [{ rendered, notKnown, again }];
}

function testStep(step: WrittenStep, { inherited }: ExpandedTask, scope: Scope): Traced<boolean> {
  const node = step.options.get('when');
  return testWhen(node ? [...inherited.conditions, { node, scope }] : inherited.conditions, scope.compilation);
}

function withVars(step: WrittenStep, outer: Scope): Scope {
  const vars = step.options.get('vars');
  return vars ? innerScope(outer, (scope) => bindVars(entriesOf(vars), scope)) : outer;
}
