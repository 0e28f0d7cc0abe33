import type { Place } from '../../model/problem.ts';
import type { WrittenTask } from '../load/documents.ts';
import { itemsOf } from '../load/nodes.ts';
import { textsOf } from '../scope/evaluate.ts';
import { tooEarlyForResults } from '../scope/results.ts';
import type { Compilation, Scope, Scoped } from '../scope/scope.ts';
import type { Outcome } from '../scope/trace.ts';

/** What a task takes from its own keys and from the `use` tasks above it. */
export interface Frame {
  /** The names of the template instances around it, innermost first, ending in the empty one. */
  readonly prefixes: readonly string[];
  /** Each `when` that is not known yet: the steps test it. */
  readonly conditions: readonly Scoped[];
  readonly as?: Scoped;
  readonly env: readonly Scoped[];
  readonly fileEnv: readonly Scoped[];
  readonly tags: readonly string[];
  readonly links: readonly Link[];
  /** Compiling after connecting may skip it, so what is wrong with its values need not matter. */
  readonly tentative: boolean;
  /** Stands for the instances of a loop that is not known yet: it is checked, but gives no task. */
  readonly placeholder: boolean;
}

/** One name under `after`, `before` or `watch`. */
export interface Link {
  readonly type: 'after' | 'before' | 'watch';
  readonly name: string;
  readonly place: Place;
  readonly prefixes: readonly string[];
  readonly tentative: boolean;
}

export function withTaskKeys(frame: Frame, { options }: WrittenTask, scope: Scope): Frame {
  const scoped = (key: string): Scoped[] => {
    const node = options.get(key);
    return node ? [{ node, scope }] : [];
  };
  const names = (key: string): { name: string; place: Place }[] =>
    itemsOf(options.get(key)).flatMap((node) => {
      const outcome = scope.run.tracer.capture(() => textsOf(node, scope, key));
      return (settle(outcome, key, node.place, frame, scope.run) ?? []).map((name) => ({ name, place: node.place }));
    });
  const { prefixes, tentative } = frame;
  const links = (['after', 'before', 'watch'] as const).flatMap((type) =>
    names(type).map((named) => ({ ...named, type, prefixes, tentative })),
  );
  return {
    ...frame,
    as: scoped('as')[0] ?? frame.as,
    env: [...frame.env, ...scoped('env')],
    tags: [...new Set([...frame.tags, ...names('tags').map(({ name }) => name)])],
    links: [...frame.links, ...links],
  };
}

/** The value of a key that shapes the tasks, or else reports why there is none. */
export function settle<T>(
  outcome: Outcome<T>,
  key: string,
  place: Place,
  frame: Frame,
  run: Compilation,
): T | undefined {
  if (outcome.state === 'known') return outcome.value;
  if (outcome.state === 'failed') {
    if (!frame.tentative) run.problems.add(outcome.problems);
  } else if (outcome.trace.volatile) {
    run.problems.add([tooEarlyForResults(key, place)]);
  } else if (run.context.connected && !frame.placeholder) {
    const message = `this "${key}" needs a result that an earlier play has yet to produce, so the plan leaves it out`;
    run.problems.warn('not-known-yet', message, place);
  }
  return undefined;
}
