import type { Problem } from '../../model/problem.ts';
import { maskText } from '../scope/redact.ts';
import { conditionText } from '../scope/conditions.ts';
import type { Compilation } from '../scope/scope.ts';
import type { Edge, Task } from '../../model/task.ts';
import type { BuiltTask } from '../steps/build-task.ts';
import type { ExpandedPlay } from '../tasks/expand.ts';
import { inferredEdges, resultEdges, type Constraint } from './edges.ts';
import { writtenEdges } from './written-edges.ts';
import { findCycle, sortTasks, waitsFor } from './sort.ts';

const MOST_CYCLES = 20;

/** Puts the tasks in the order in which they run. */
export function orderTasks(tasks: readonly BuiltTask[], expandedPlay: ExpandedPlay, compilation: Compilation): Task[] {
  const { edges: written, watches } = writtenEdges(tasks, expandedPlay, compilation);
  const isReal = (index: number): boolean => tasks[index]?.expanded.inherited.notKnown !== 'list';
  const isBetweenReal = ({ task, first }: Constraint): boolean => isReal(task) && isReal(first);
  const binding = withoutCycles([...written, ...resultEdges(tasks)].filter(isBetweenReal), tasks, compilation);
  const all = [...binding, ...acceptable(inferredEdges(tasks).filter(isBetweenReal), binding, tasks.length)];

  const edges = tasks.map(() => new Map<number, Edge>());
  for (const { task, first, type, reason } of all) {
    const after = tasks[first]?.task.name ?? '';
    if (!edges[task]?.has(first)) edges[task]?.set(first, { after, type, reason: maskText(reason, compilation) });
  }
  return sortTasks(graphOf(all, tasks.length), beforesOf(binding)).flatMap((index) => {
    const [built, watched] = [tasks[index], watches[index]];
    return built && watched && isReal(index)
      ? [{ ...built.task, watches: watched, edges: [...(edges[index]?.values() ?? [])] }]
      : [];
  });
}

/** Reports each cycle and cuts it, to find the next. */
function withoutCycles(
  edges: readonly Constraint[],
  tasks: readonly BuiltTask[],
  compilation: Compilation,
): readonly Constraint[] {
  let kept = edges;
  for (let count = 0; count < MOST_CYCLES; count++) {
    const graph = graphOf(kept, tasks.length);
    const sorted = sortTasks(graph);
    if (sorted.length === tasks.length) return kept;
    const cycle = findCycle(graph, sorted);
    const following = new Map(cycle.map((task, index) => [task, cycle[(index + 1) % cycle.length]]));
    const along = new Map(
      kept
        .filter((edge) => following.get(edge.task) === edge.first)
        .toReversed()
        .map((edge) => [edge.task, edge]),
    );
    const links = cycle.flatMap((task) => along.get(task) ?? []);
    if (compilation.context.connected || !mayExclude(cycle.flatMap((task) => tasks[task] ?? [])))
      compilation.problems.add([cycleProblem(links, tasks)]);
    kept = kept.filter((edge) => edge.place !== links[0]?.place);
  }
  return [];
}

/** Tasks under different conditions that are not known yet can form a cycle that no host ever has. */
function mayExclude(tasks: readonly BuiltTask[]): boolean {
  const conditions = tasks.map(
    ({ expanded }) => new Set(expanded.inherited.conditions.map(({ node }) => conditionText(node))),
  );
  const all = new Set(conditions.flatMap((texts) => [...texts]));
  return conditions.every((texts) => texts.size < all.size);
}

function cycleProblem(links: readonly Constraint[], tasks: readonly BuiltTask[]): Problem {
  const nameOf = (index: number | undefined): string => tasks[index ?? 0]?.task.name ?? '';
  const chain = [...links.map(({ task }) => nameOf(task)), nameOf(links[0]?.task)].join(' -> ');
  const related = links.flatMap(({ task, first, reason, place }) =>
    place ? [{ message: `${nameOf(task)} waits for ${nameOf(first)} (${reason})`, place }] : [],
  );
  return {
    rule: 'cycle',
    severity: 'error',
    message: `these tasks wait for each other in a cycle: ${chain}`,
    place: links[0]?.place,
    related,
  };
}

/** Drops the inferred edges that would close a cycle; those that agree with the written order are kept first. */
function acceptable(
  inferred: readonly Constraint[],
  binding: readonly Constraint[],
  size: number,
): readonly Constraint[] {
  if (sortTasks(graphOf([...binding, ...inferred], size)).length === size) return inferred;
  const positions = new Map(
    sortTasks(graphOf(binding, size), beforesOf(binding)).map((task, position) => [task, position]),
  );
  const agrees = ({ task, first }: Constraint): boolean => (positions.get(first) ?? 0) < (positions.get(task) ?? 0);
  const kept = inferred.filter(agrees);
  const graph = graphOf([...binding, ...kept], size);
  for (const edge of inferred) {
    if (agrees(edge) || waitsFor(graph, edge.first, edge.task)) continue;
    graph[edge.task]?.add(edge.first);
    kept.push(edge);
  }
  return kept;
}

function graphOf(edges: readonly Constraint[], size: number): Set<number>[] {
  const graph = Array.from({ length: size }, () => new Set<number>());
  for (const { task, first } of edges) graph[task]?.add(first);
  return graph;
}

function beforesOf(edges: readonly Constraint[]): [number, number][] {
  return edges.filter((edge) => edge.before).map(({ task, first }) => [first, task]);
}
