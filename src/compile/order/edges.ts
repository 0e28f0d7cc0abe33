import type { Place } from '../../model/problem.ts';
import type { Edge } from '../../model/task.ts';
import type { BuiltTask } from '../steps/build-task.ts';

/** `task` comes after `first`. Both are indexes in written order. */
export interface Constraint {
  readonly task: number;
  readonly first: number;
  readonly type: Edge['type'];
  readonly reason: string;
  readonly place?: Place;
  /** It was written on `first`, as `before`. */
  readonly before?: boolean;
}

export function resultEdges(tasks: readonly BuiltTask[]): Constraint[] {
  const indexes = new Map<object, number>(tasks.map(({ expanded }, index) => [expanded, index]));
  return tasks.flatMap(({ results }, task) =>
    [...results].flatMap(([{ name, writers }, { place }]) =>
      writers.flatMap((writer): Constraint[] => {
        const first = writer.mayRun ? indexes.get(writer.task) : undefined;
        return first === undefined ? [] : [{ task, first, type: 'result', reason: `uses the result "${name}"`, place }];
      }),
    ),
  );
}

/** One declaration is enough to bring a thing about, so a task waits only for the first. Edits are all waited for. */
export function inferredEdges(tasks: readonly BuiltTask[]): Constraint[] {
  const makers = new Map<string, number>();
  const editors = new Map<string, Set<number>>();
  for (const [task, { footprints, expanded }] of tasks.entries()) {
    for (const { claim, absent } of expanded.inherited.notKnown === 'list'
      ? []
      : footprints.flatMap((one) => one.declarations)) {
      const { identity, part } = claim;
      if (part !== undefined) editors.set(identity, (editors.get(identity) ?? new Set<number>()).add(task));
      else if (!absent && !makers.has(identity)) makers.set(identity, task);
    }
  }
  const matches = new Map<string, string[]>();
  const identitiesOf = (need: string): string[] => {
    if (!need.endsWith('*')) return [need];
    const found =
      matches.get(need) ??
      [...new Set([...makers.keys(), ...editors.keys()])].filter((identity) => identity.startsWith(need.slice(0, -1)));
    matches.set(need, found);
    return found;
  };
  return tasks.flatMap(({ footprints }, task) => {
    const edges = new Map<number, Constraint>();
    const own = new Set(footprints.flatMap((one) => one.declarations.map(({ claim }) => claim.identity)));
    const seen = new Set<string>();
    const madeHere = new Set<string>();
    for (const { needs, declarations } of footprints) {
      for (const { claim } of declarations) if (claim.part === undefined) madeHere.add(claim.identity);
      for (const need of needs) {
        if (seen.has(need)) continue;
        seen.add(need);
        for (const identity of identitiesOf(need)) {
          const maker = madeHere.has(identity) ? undefined : makers.get(identity);
          for (const first of [maker, ...(own.has(identity) ? [] : (editors.get(identity) ?? []))]) {
            if (first === undefined || first === task || edges.has(first)) continue;
            edges.set(first, { task, first, type: 'inferred', reason: `needs ${identity}` });
          }
        }
      }
    }
    return [...edges.values()];
  });
}
