import type { Place } from '../../model/problem.ts';
import type { WrittenTask } from '../load/documents.ts';
import { itemsOf } from '../load/nodes.ts';
import { textsOf } from '../scope/evaluate.ts';
import { tooEarlyForResults } from '../scope/results.ts';
import type { Compilation, Scope, Scoped } from '../scope/scope.ts';
import type { Outcome } from '../scope/trace.ts';
import { mayVanish, type NotKnown } from '../scope/not-known.ts';

/** What a task takes from its own keys and from the `use` tasks above it. */
export interface Inherited {
  /** The names of the template instances around it, innermost first, ending in the empty one. */
  readonly prefixes: readonly string[];
  /** Each `when` that is not known yet: the steps test it. */
  readonly conditions: readonly Scoped[];
  readonly as?: Scoped;
  readonly env: readonly Scoped[];
  readonly fileEnv: readonly Scoped[];
  readonly tags: readonly string[];
  readonly edges: readonly WrittenEdge[];
  /** Whether the task exists, because of its conditions or a loop. */
  readonly notKnown?: NotKnown;
}

/** One name under `after`, `before` or `watch`. */
export interface WrittenEdge {
  readonly type: 'after' | 'before' | 'watch';
  readonly name: string;
  readonly place: Place;
  readonly prefixes: readonly string[];
  readonly notKnown?: NotKnown;
}

export function withTaskKeys(inherited: Inherited, { options }: WrittenTask, scope: Scope): Inherited {
  const scoped = (key: string): Scoped[] => {
    const node = options.get(key);
    return node ? [{ node, scope }] : [];
  };
  const names = (key: string): { name: string; place: Place }[] =>
    itemsOf(options.get(key)).flatMap((node) => {
      const outcome = scope.compilation.tracer.capture(() => textsOf(node, scope, key));
      return (shapingValue(outcome, key, node.place, inherited.notKnown, scope.compilation) ?? []).map((name) => ({
        name,
        place: node.place,
      }));
    });
  const { prefixes, notKnown } = inherited;
  const edges = (['after', 'before', 'watch'] as const).flatMap((type) =>
    names(type).map((named) => ({ ...named, type, prefixes, notKnown })),
  );
  return {
    ...inherited,
    as: scoped('as')[0] ?? inherited.as,
    env: [...inherited.env, ...scoped('env')],
    tags: [...new Set([...inherited.tags, ...names('tags').map(({ name }) => name)])],
    edges: [...inherited.edges, ...edges],
  };
}

/** The value of a key that shapes the tasks, or else reports why there is none. */
export function shapingValue<T>(
  outcome: Outcome<T>,
  key: string,
  place: Place,
  notKnown: NotKnown | undefined,
  compilation: Compilation,
): T | undefined {
  if (outcome.state === 'known') return outcome.value;
  if (outcome.state === 'failed') {
    if (!mayVanish(notKnown)) compilation.problems.add(outcome.problems);
  } else if (outcome.trace.dependsOn === 'result') {
    compilation.problems.add([tooEarlyForResults(key, place)]);
  } else if (compilation.context.connected && notKnown !== 'list') {
    const message = `this "${key}" needs a result that an earlier play has yet to produce, so the plan leaves it out`;
    compilation.problems.warn('not-known-yet', message, place);
  }
  return undefined;
}
