import type { Place, Problem } from '../../model/problem.ts';
import type { Task } from '../../model/task.ts';
import type { NotKnown } from '../scope/not-known.ts';
import type { Scoped } from '../scope/scope.ts';

/** What a task takes from its own keys and from the `use` tasks above it. */
export interface Inherited {
  /** The names of the template instances around it, innermost first, ending in the empty one. */
  readonly prefixes: readonly string[];
  /** What the innermost of those was called before. */
  readonly formerPrefixes: readonly FormerName[];
  readonly loops: NonNullable<Task['loops']>;
  /** Each `use` and loop item that leads here, innermost first, for messages. */
  readonly trail: NonNullable<Problem['related']>;
  /** Each `when` that is not known yet: the steps test it. */
  readonly conditions: readonly Scoped[];
  /** Whether the task exists, because of its conditions or a loop. */
  readonly notKnown?: NotKnown;
  /** What is wrong with the task if its conditions turn out to hold. */
  readonly held: readonly Problem[];
  readonly handler: boolean;
  readonly as?: Scoped;
  readonly env: readonly Scoped[];
  readonly fileEnv: readonly Scoped[];
  readonly tags: readonly string[];
  readonly edges: readonly WrittenEdge[];
}

/** One name under `after`, `before` or `watch`. */
export interface WrittenEdge {
  readonly type: 'after' | 'before' | 'watch';
  readonly name: string;
  readonly place: Place;
  readonly prefixes: readonly string[];
  readonly notKnown?: NotKnown;
  /** It is written on a handler, rather than on a `use` that holds some. */
  readonly ofHandler: boolean;
}

export interface FormerName {
  readonly name: string;
  /** The entry of `moved_from` that gives it. */
  readonly place: Place;
}

export function nothingInherited(namespace: string): Inherited {
  return {
    prefixes: namespace === '' ? [''] : [namespace, ''],
    formerPrefixes: [],
    loops: [],
    trail: [],
    conditions: [],
    held: [],
    handler: false,
    env: [],
    fileEnv: [],
    tags: [],
    edges: [],
  };
}

/** A template's lines serve every use of it, so a problem there also says which use it came from. */
export function withTrail(problems: readonly Problem[], { trail }: Pick<Inherited, 'trail'>): readonly Problem[] {
  return problems.map((problem) => {
    const known = new Set([problem.place, ...(problem.related ?? []).map(({ place }) => place)]);
    const further = trail.filter(({ place }) => !known.has(place));
    return further.length === 0 ? problem : { ...problem, related: [...(problem.related ?? []), ...further] };
  });
}
