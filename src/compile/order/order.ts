import type { Edge } from '../../model/task.ts';
import { maskText } from '../scope/redact.ts';
import { awaited, type Compilation } from '../scope/scope.ts';
import { isReal, type BuiltTask } from '../steps/build-task.ts';
import type { ExpandedPlay } from '../tasks/expand.ts';
import { checkCutsAtTurn, withoutCycles } from './cycles.ts';
import { inferredEdges, notifyEdges, resultEdges, type Constraint } from './edges.ts';
import { pullsOf, warnOfMoves } from './moves.ts';
import { awaitedBy, graphOf, sortTasks, type Preferences } from './sort.ts';
import { writtenEdges } from './written-edges.ts';

export interface OrderedTask extends BuiltTask {
  readonly edges: Edge[];
}

/** Puts the tasks in the order in which they run. */
export function orderTasks(tasks: readonly BuiltTask[], play: ExpandedPlay, compilation: Compilation): OrderedTask[] {
  const size = tasks.length;
  const real = tasks.map(isReal);
  const isBetweenReal = ({ task, first }: Constraint): boolean => real[task] === true && real[first] === true;
  const asWritten = tasks.map(({ expanded }) => expanded.scope.meaning?.dialect !== undefined);
  const mayInfer = ({ task, first }: Constraint): boolean => !asWritten[task] && !asWritten[first];
  const last = new Set(tasks.flatMap(({ expanded }, index) => (expanded.inherited.handler ? [index] : [])));
  const written = writtenEdges(tasks, play, compilation);
  const wanted = [...written.binding, ...resultEdges(tasks), ...notifyEdges(tasks)].filter(isBetweenReal);
  const { kept: binding, cuts } = withoutCycles(notAfterHandlers(wanted, last, tasks, compilation), tasks, compilation);
  const befores = binding.filter((edge) => edge.before).map(({ task, first }) => ({ mover: first, target: task }));
  const covering = acceptable(written.covering.filter(isBetweenReal), binding, size, { befores, last });
  const stated = [...binding, ...covering];
  const inferred = acceptable(inferredEdges(tasks).filter(isBetweenReal).filter(mayInfer), stated, size, {
    befores,
    last,
  });
  const graph = graphOf([...stated, ...inferred], size);
  const order = sortTasks(graph, { befores: [...befores, ...pullsOf(inferred, stated, tasks)], last });
  // Facts may yet skip some of these tasks, and the play is then ordered again.
  const final = awaited(compilation) === 'turn';
  if (final) checkCutsAtTurn(cuts, tasks, order);
  if (final || !compilation.context.host)
    warnOfMoves(
      { tasks, inferred, graph, order, stated: sortTasks(graphOf(stated, size), { befores, last }) },
      compilation,
    );

  const edges = tasks.map(() => new Map<number, Edge>());
  for (const { task, first, type, reason } of [...stated, ...inferred]) {
    const after = tasks[first]?.expanded.name ?? '';
    if (!edges[task]?.has(first)) edges[task]?.set(first, { after, type, reason: maskText(reason, compilation) });
  }
  return order.flatMap((index) => {
    const task = tasks[index];
    return task && real[index] ? [{ ...task, edges: [...(edges[index]?.values() ?? [])] }] : [];
  });
}

/** A handler may not run at all, so only other handlers can wait for one. */
function notAfterHandlers(
  edges: readonly Constraint[],
  handlers: ReadonlySet<number>,
  tasks: readonly BuiltTask[],
  { problems }: Compilation,
): Constraint[] {
  return edges.filter(({ task, first, reason, place }) => {
    if (!handlers.has(first) || handlers.has(task)) return true;
    const [name, handler] = [tasks[task]?.expanded.name, tasks[first]?.expanded.name];
    const suggestion = 'Handlers run last. To run those that are due earlier, write a "flush: true" step.';
    problems.error('bad-handler', `"${name}" cannot wait for the handler "${handler}" (${reason})`, place, suggestion);
    return false;
  });
}

/** Drops the optional edges that would close a cycle; those that agree with the written order are kept first. */
function acceptable(
  optional: readonly Constraint[],
  binding: readonly Constraint[],
  size: number,
  preferences: Preferences,
): readonly Constraint[] {
  if (optional.length === 0 || sortTasks(graphOf([...binding, ...optional], size)).length === size) return optional;
  const positions = new Map(sortTasks(graphOf(binding, size), preferences).map((task, position) => [task, position]));
  const agrees = ({ task, first }: Constraint): boolean => (positions.get(first) ?? 0) < (positions.get(task) ?? 0);
  const kept = optional.filter(agrees);
  const graph = graphOf([...binding, ...kept], size);
  for (const edge of optional) {
    if (agrees(edge) || awaitedBy(graph, edge.first).has(edge.task)) continue;
    graph[edge.task]?.add(edge.first);
    kept.push(edge);
  }
  return kept;
}
