import type { Place } from '../../model/problem.ts';
import type { Deferred } from '../../model/task.ts';
import { checkLimit } from '../../spec/limits.ts';
import type { ResultName } from '../scope/result-names.ts';
import type { ExpandedTask } from '../tasks/expand.ts';
import { checkAtTurn, testTask } from './at-turn.ts';
import { buildStep, type BuiltStep } from './build-step.ts';
import { newHasher } from './hash.ts';
import type { PlayRegistry } from './step-site.ts';

/** A task with its steps compiled, before it has a place in the order. */
export interface BuiltTask {
  readonly expanded: ExpandedTask;
  /** Of all phases, in order. */
  readonly steps: readonly BuiltStep[];
  /** What is verified at its turn, before its steps. */
  readonly checks: Deferred[];
  /** The results of other tasks that it reads, each with the first place that does. */
  readonly results: ReadonlyMap<ResultName, Place>;
}

export function buildTask(task: ExpandedTask, registry: PlayRegistry): BuiltTask {
  const { written, inherited, scope } = task;
  const hash = newHasher();
  const results = new Map<ResultName, Place>();
  const note = (read: Iterable<ResultName>, place: Place): void => {
    for (const result of read) results.set(result, results.get(result) ?? place);
  };
  const steps = written.steps.flatMap((step) => {
    checkLimit('steps', scope.compilation.steps, 'steps in one play', step.place);
    const { built, others } = buildStep({ step, task, ...registry }, hash);
    note(others, step.place);
    return built;
  });
  if (inherited.held.length === 0) return { expanded: task, steps, checks: [], results };
  note(testTask(task).read, written.place);
  return { expanded: task, steps, checks: [checkAtTurn(task, () => inherited.held)], results };
}

/** False for what stands in for the tasks of a loop that is not known yet. */
export function isReal({ expanded }: BuiltTask): boolean {
  return expanded.inherited.notKnown !== 'list';
}
