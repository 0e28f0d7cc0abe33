import { placeText, SpecError, type Problem } from '../../model/problem.ts';
import type { Deferred } from '../../model/task.ts';
import { allHold } from '../scope/conditions.ts';
import { maskProblem, withMaskedErrors } from '../scope/redact.ts';
import type { ResultName } from '../scope/result-names.ts';
import { asReader } from '../scope/results.ts';
import type { Compilation } from '../scope/scope.ts';
import type { Traced } from '../scope/trace.ts';
import type { ExpandedTask } from '../tasks/expand.ts';

/** Runs the work of a deferred step: results have values, and the warnings that it finds go to the user. */
export function atTurn<T>(compilation: Compilation, action: () => T): T {
  const { problems, context } = compilation;
  const known = problems.count;
  compilation.stage = 'running';
  try {
    return withMaskedErrors(compilation, action);
  } finally {
    for (const problem of problems.since(known)) context.warn?.(maskProblem(problem, compilation));
  }
}

/** Tests the conditions that the task inherits, and tells which results they read. */
export function testTask({ inherited, scope, ...task }: ExpandedTask): Traced<boolean> & { read: Set<ResultName> } {
  const read = new Set<ResultName>();
  return { ...asReader({ task, read }, scope.compilation, () => allHold(inherited.conditions)), read };
}

/** A first step that does nothing, or fails with what `check` finds once the task is known to exist. */
export function checkAtTurn(task: ExpandedTask, check: () => readonly Problem[]): Deferred {
  const { compilation } = task.scope;
  const resolve = (): [] | undefined => {
    const outcome = testTask(task);
    const withheld = [...outcome.read].some(({ writers }) => writers.some((writer) => writer.withheld));
    // Otherwise only the item of a faulty loop is missing, or under a plan the result of an earlier play.
    if (outcome.state === 'unknown' && (withheld || outcome.read.size === 0)) return undefined;
    if (outcome.state !== 'unknown' && !compilation.tracer.replay(outcome)) return [];
    const found = new Map(
      check().map((problem) => [`${problem.place && placeText(problem.place)} ${problem.message}`, problem]),
    );
    const errors = [...found.values()].filter(({ severity }) => severity === 'error');
    if (errors.length > 0) throw new SpecError(errors);
    compilation.problems.add([...found.values()]);
    return [];
  };
  return {
    type: 'deferred',
    kind: 'assert',
    nature: 'query',
    label: `check the task ${task.name}`,
    place: task.written.place,
    rerun: 'on_change',
    claims: [],
    results: [...testTask(task).read].map(({ name }) => name),
    resolve: () => atTurn(compilation, resolve),
  };
}
