import type { Node } from '../../spec/node.ts';
import type { Place } from '../../model/problem.ts';
import type { WrittenTask } from '../load/documents.ts';
import { isFalse, testWhen } from '../scope/conditions.ts';
import { farther } from '../scope/not-known.ts';
import { holdsSecret } from '../scope/redact.ts';
import { awaited, type Compilation, type Scope, type Scoped } from '../scope/scope.ts';
import type { Trace } from '../scope/trace.ts';
import { withoutValue } from './faults.ts';
import { withTrail, type Inherited } from './inherited.ts';
import { itemScope, loopItems, type Item } from '../scope/loop.ts';
import { finalName, itemName, joinNames } from '../load/task-names.ts';

/** A task once, or for one item of its loop. */
export interface TaskIteration {
  readonly name: string;
  readonly scope: Scope;
  readonly inherited: Inherited;
  /** Its own `when`, if that is not known yet. */
  readonly conditions: readonly Scoped[];
  /** The name of its item, before encoding. Missing for the stand-in of a loop. */
  readonly item?: string;
  /** It has no steps, and only raises what `inherited` holds against its loop. */
  readonly checkOnly?: boolean;
}

export interface TaskIterations {
  readonly iterations: readonly TaskIteration[];
  /** The names of what is skipped or not known yet. */
  readonly leftOut: readonly string[];
}

/** Resolves a task's `for_each` and `when`. */
export function taskIterations(task: WrittenTask, name: string, scope: Scope, inherited: Inherited): TaskIterations {
  const single = { name, scope, inherited, conditions: [] };
  const list = task.options.get('for_each');
  return list ? loopIterations(task, list, single) : keepDue([single], task);
}

function loopIterations(task: WrittenTask, node: Node, single: TaskIteration): TaskIterations {
  const { name, scope, inherited } = single;
  const { compilation } = scope;
  const { options } = task;
  const when = options.get('when');
  const conditions = when ? [{ node: when, scope: itemScope(options, scope) }] : [];
  // A `when` that is false whatever the item may be what keeps the list from being read.
  const early = testWhen(conditions, compilation);
  if (isFalse(early)) return { iterations: [], leftOut: [name] };
  const list = compilation.tracer.capture(() => loopItems(node, scope));
  if (list.state !== 'known') {
    // One that waits only for the item cannot excuse a faulty list.
    const excuses =
      early.state === 'unknown' &&
      (early.trace.dependsOn !== 'spec' || awaited(compilation) !== 'turn' || compilation.stage === 'lint');
    const guarded = excuses ? withUnknown(inherited, conditions, compilation) : inherited;
    const faulty = withoutValue(list, 'for_each', node.place, guarded, compilation);
    const standIn: TaskIteration = {
      ...single,
      name: joinNames(name, '*'),
      scope: itemScope(options, scope, list.trace),
      inherited: { ...inherited, notKnown: 'list' },
    };
    const check = faulty.held.length > inherited.held.length ? [{ ...single, inherited: faulty, checkOnly: true }] : [];
    return { iterations: [standIn, ...check], leftOut: [name] };
  }
  const candidates = [...namedItems(list.value, list.trace, node.place, compilation)].map(([text, item]) => {
    const full = joinNames(name, itemName(text));
    const loops = [...inherited.loops, { name: finalName(name), item: finalName(full) }];
    const trail = task.use
      ? inherited.trail
      : [{ message: `in the task "${full}"`, place: task.place }, ...inherited.trail];
    return {
      ...single,
      name: full,
      scope: itemScope(options, scope, list.trace, item),
      inherited: { ...inherited, loops, trail },
      item: text,
    };
  });
  return keepDue(candidates, task);
}

function namedItems(items: readonly Item[], list: Trace, place: Place, compilation: Compilation): Map<string, Item> {
  const named = new Map<string, Item>();
  const refuse = (rule: string, fault: string, suggestion: string): void =>
    compilation.problems.error(rule, `a looped task is named after its item, but ${fault}`, place, suggestion);
  for (const item of items) {
    const text = compilation.tracer.peek(() => item.name());
    if (text === undefined) {
      refuse('bad-loop', 'an item has no name', 'Give each a "name", loop over a map, or put "for_each" on the steps.');
    } else if (list.secret && holdsSecret(text, compilation)) {
      refuse(
        'secret-in-name',
        'that is a secret',
        'Loop over names that are not secret, or put "for_each" on the steps.',
      );
    } else if (named.has(text)) {
      refuse('duplicate-task', `two items are named "${text}"`, 'Name them apart, or put "for_each" on the steps.');
    } else named.set(text, item);
  }
  return named;
}

function keepDue(candidates: readonly TaskIteration[], task: WrittenTask): TaskIterations {
  const node = task.options.get('when');
  const tested = candidates.map((candidate) => (node ? withCondition(candidate, node) : candidate));
  return {
    iterations: tested.filter((iteration) => iteration !== undefined),
    leftOut: candidates.filter((_, index) => !tested[index]).map(({ name }) => name),
  };
}

function withCondition(iteration: TaskIteration, node: Node): TaskIteration | undefined {
  const { scope, inherited } = iteration;
  const conditions = [{ node, scope }];
  const outcome = testWhen(conditions, scope.compilation);
  if (outcome.state === 'known') return outcome.value ? iteration : undefined;
  if (outcome.state === 'failed' && !inherited.notKnown) {
    scope.compilation.problems.add(withTrail(outcome.problems, inherited));
    return undefined;
  }
  return { ...iteration, conditions, inherited: withUnknown(inherited, conditions, scope.compilation) };
}

function withUnknown(inherited: Inherited, conditions: readonly Scoped[], compilation: Compilation): Inherited {
  const notKnown = farther(inherited.notKnown, awaited(compilation));
  return { ...inherited, conditions: [...inherited.conditions, ...conditions], notKnown };
}
