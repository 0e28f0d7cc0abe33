import type { Node } from '../../spec/node.ts';
import type { Place } from '../../model/problem.ts';
import type { WrittenTask } from '../load/documents.ts';
import { holdsSecret } from '../redact.ts';
import { isFalse, testWhen } from '../scope/conditions.ts';
import type { Compilation, Scope, Scoped } from '../scope/scope.ts';
import type { Trace } from '../scope/trace.ts';
import { settle, type Frame } from './frame.ts';
import { itemScope, loopItems, type Item } from './loop.ts';
import { itemName, joinNames } from './names.ts';

/** A task once, or for one item of its loop. */
export interface Variant {
  readonly name: string;
  readonly scope: Scope;
  readonly frame: Frame;
  /** Its own `when`, if that is not known yet. */
  readonly conditions: readonly Scoped[];
  /** The name of its item, before encoding. Missing for the placeholder of a loop. */
  readonly item?: string;
}

export interface Variants {
  readonly variants: readonly Variant[];
  /** The names of what is skipped or not known yet. */
  readonly absent: readonly string[];
}

/** Resolves a task's `for_each` and `when`. */
export function variantsOf(task: WrittenTask, name: string, scope: Scope, frame: Frame): Variants {
  const single = { name, scope, frame, conditions: [] };
  const list = task.options.get('for_each');
  return list ? loopVariants(task, list, single) : keepDue([single], task);
}

function loopVariants(task: WrittenTask, node: Node, single: Variant): Variants {
  const { name, scope, frame } = single;
  const { run } = scope;
  const { options } = task;
  const when = options.get('when');
  // A `when` that is false whatever the item may be what keeps the list from being read.
  const early = testWhen(when ? [{ node: when, scope: itemScope(options, scope) }] : [], run);
  if (isFalse(early)) return { variants: [], absent: [name] };
  const list = run.tracer.capture(() => loopItems(node, scope));
  const tentative = frame.tentative || (early.state === 'unknown' && !run.context.connected);
  const items = settle(list, 'for_each', node.place, { ...frame, tentative }, run);
  if (!items) {
    const placeholder = { ...frame, tentative: true, placeholder: true };
    const variant = {
      ...single,
      name: joinNames(name, '*'),
      scope: itemScope(options, scope, list.trace),
      frame: placeholder,
    };
    return { variants: [variant], absent: [name] };
  }
  const candidates = [...namedItems(items, list.trace, node.place, run)].map(([text, item]) => ({
    ...single,
    name: joinNames(name, itemName(text)),
    scope: itemScope(options, scope, list.trace, item),
    item: text,
  }));
  return keepDue(candidates, task);
}

function namedItems(items: readonly Item[], list: Trace, place: Place, run: Compilation): Map<string, Item> {
  const named = new Map<string, Item>();
  const refuse = (rule: string, fault: string, suggestion: string): void =>
    run.problems.error(rule, `a looped task is named after its item, but ${fault}`, place, suggestion);
  const isSecret = (text: string): boolean => holdsSecret(text, run);
  for (const item of items) {
    const text = run.tracer.peek(() => item.name());
    if (text === undefined) {
      refuse('bad-loop', 'an item has no name', 'Give each a "name", loop over a map, or put "for_each" on the steps.');
    } else if (list.secret && (isSecret(text) || run.madeFromSecrets.has(text, isSecret))) {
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

function keepDue(candidates: readonly Variant[], task: WrittenTask): Variants {
  const node = task.options.get('when');
  const tested = candidates.map((candidate) => (node ? withCondition(candidate, node) : candidate));
  return {
    variants: tested.filter((variant) => variant !== undefined),
    absent: candidates.filter((_, index) => !tested[index]).map(({ name }) => name),
  };
}

function withCondition(variant: Variant, node: Node): Variant | undefined {
  const { scope, frame } = variant;
  const conditions = [{ node, scope }];
  const outcome = testWhen(conditions, scope.run);
  if (outcome.state === 'known') return outcome.value ? variant : undefined;
  if (outcome.state === 'failed' && !frame.tentative && frame.conditions.length === 0) {
    scope.run.problems.add(outcome.problems);
    return undefined;
  }
  const tentative = frame.tentative || !scope.run.context.connected;
  return { ...variant, conditions, frame: { ...frame, conditions: [...frame.conditions, ...conditions], tentative } };
}
