import type { Place } from '../../model/problem.ts';
import type { Edge } from '../../model/task.ts';
import { isReal, type BuiltTask } from '../steps/build-task.ts';

/** `task` comes after `first`. Both are indexes in written order. */
export interface Constraint {
  readonly task: number;
  readonly first: number;
  readonly type: Edge['type'];
  readonly reason: string;
  readonly place?: Place;
  /** It was written on `first`, as `before`. */
  readonly before?: boolean;
  /** It comes from a need for a whole family, such as any repo. */
  readonly broad?: boolean;
}

export function resultEdges(tasks: readonly BuiltTask[]): Constraint[] {
  const indexes = new Map<object, number>(tasks.map(({ expanded }, index) => [expanded, index]));
  return tasks.flatMap(({ results }, task) =>
    [...results].flatMap(([{ name, writers }, place]) =>
      writers.flatMap((writer): Constraint[] => {
        const first = writer.mayRun ? indexes.get(writer.task) : undefined;
        return first === undefined ? [] : [{ task, first, type: 'result', reason: `uses the result "${name}"`, place }];
      }),
    ),
  );
}

/** A handler comes after those that notify it. */
export function notifyEdges(tasks: readonly BuiltTask[]): Constraint[] {
  const indexes = new Map(tasks.map(({ expanded }, index) => [expanded.name, index]));
  return tasks.flatMap(({ expanded, steps }, first) =>
    steps.flatMap(({ rendered, written }) =>
      (rendered.notify ?? []).flatMap((name): Constraint[] => {
        const task = indexes.get(name);
        const [reason, place] = [`notified by ${expanded.name}`, written.options.get('notify')?.place];
        return task === undefined ? [] : [{ task, first, type: 'written', reason, place }];
      }),
    ),
  );
}

/** The tasks that bring each identity about, and those that edit a part of it. */
interface Providers {
  /** One declaration is enough, so these end with the first that is sure to run. */
  readonly makers: Map<string, number[]>;
  readonly editors: Map<string, Set<number>>;
}

export function inferredEdges(tasks: readonly BuiltTask[]): Constraint[] {
  const { makers, editors } = providersIn(tasks);
  const matches = new Map<string, string[]>();
  const identitiesOf = (need: string): string[] => {
    if (!isBroad(need)) return [need];
    const found =
      matches.get(need) ??
      [...new Set([...makers.keys(), ...editors.keys()])].filter((identity) => identity.startsWith(need.slice(0, -1)));
    matches.set(need, found);
    return found;
  };
  return tasks.flatMap(({ steps, expanded }, task) => {
    if (expanded.inherited.handler) return [];
    const footprints = steps.map(({ rendered }) => rendered.footprint);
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
          const making = madeHere.has(identity) ? [] : (makers.get(identity) ?? []);
          for (const first of [...making, ...(own.has(identity) ? [] : (editors.get(identity) ?? []))]) {
            if (first === task || edges.has(first)) continue;
            edges.set(first, { task, first, type: 'inferred', reason: `needs ${identity}`, broad: isBroad(need) });
          }
        }
      }
    }
    return [...edges.values()];
  });
}

export function isBroad(need: string): boolean {
  return need.endsWith('*');
}

function providersIn(tasks: readonly BuiltTask[]): Providers {
  const { makers, editors }: Providers = { makers: new Map(), editors: new Map() };
  const settled = new Set<string>();
  for (const [task, built] of tasks.entries()) {
    for (const { rendered, notKnown } of isReal(built) ? built.steps : []) {
      for (const { claim, absent } of rendered.footprint.declarations) {
        const { identity, part } = claim;
        if (part !== undefined) editors.set(identity, (editors.get(identity) ?? new Set<number>()).add(task));
        if (part !== undefined || absent || settled.has(identity)) continue;
        if (!makers.get(identity)?.push(task)) makers.set(identity, [task]);
        if (notKnown !== 'turn') settled.add(identity);
      }
    }
  }
  return { makers, editors };
}
