import type { Problem } from '../../model/problem.ts';
import { conditionText } from '../scope/conditions.ts';
import type { Compilation } from '../scope/scope.ts';
import { checkAtTurn, testTask } from '../steps/at-turn.ts';
import type { BuiltTask } from '../steps/build-task.ts';
import type { Constraint } from './edges.ts';
import { findCycle, graphOf, sortTasks } from './sort.ts';

const MOST_CYCLES = 20;

/** An edge that was left out in the hope that a `when` skips one of its tasks. */
export interface Cut {
  readonly edge: Constraint;
  readonly problem: Problem;
}

/** Cuts each cycle, to find the next. One that is certain is reported. */
export function withoutCycles(
  edges: readonly Constraint[],
  tasks: readonly BuiltTask[],
  compilation: Compilation,
): { kept: readonly Constraint[]; cuts: readonly Cut[] } {
  let kept = edges;
  const cuts: Cut[] = [];
  for (let reported = 0; reported < MOST_CYCLES;) {
    const graph = graphOf(kept, tasks.length);
    const sorted = sortTasks(graph);
    if (sorted.length === tasks.length) return { kept, cuts };
    const links = edgesAlong(findCycle(graph, sorted), kept);
    const problem = cycleProblem(links, tasks);
    const edge = doubtfulEdge(links, tasks);
    if (edge) {
      const suggestion = 'Tasks are ordered before any result is known. Remove one of these edges.';
      cuts.push({ edge, problem: { ...problem, suggestion } });
      kept = kept.filter(({ task, first }) => task !== edge.task || first !== edge.first);
    } else {
      reported++;
      compilation.problems.add([problem]);
      kept = kept.filter(({ place }) => place !== links[0]?.place);
    }
  }
  return { kept: [], cuts };
}

/** Where the order goes against a cut edge, its two tasks must not both turn out to exist. */
export function checkCutsAtTurn(cuts: readonly Cut[], tasks: readonly BuiltTask[], order: readonly number[]): void {
  for (const { edge, problem } of cuts) {
    const [early, late] = [tasks[edge.task], tasks[edge.first]];
    const position = order.indexOf(edge.task);
    if (!early || !late || position > order.indexOf(edge.first)) continue;
    const passed = new Set<object | undefined>(order.slice(0, position).map((index) => tasks[index]?.expanded));
    let ran = false;
    const foresee = (): Problem[] => {
      ran = true;
      const outcome = testTask(late.expanded);
      const settled = [...outcome.read].every(({ writers }) => writers.every(({ task }) => passed.has(task)));
      return settled && outcome.state === 'known' && outcome.value ? [problem] : [];
    };
    early.checks.push(checkAtTurn(early.expanded, foresee));
    late.checks.push(checkAtTurn(late.expanded, () => (ran ? [problem] : [])));
  }
}

function edgesAlong(cycle: readonly number[], edges: readonly Constraint[]): Constraint[] {
  const following = new Map(cycle.map((task, index) => [task, cycle[(index + 1) % cycle.length]]));
  const along = edges.filter((edge) => following.get(edge.task) === edge.first);
  const byTask = new Map(along.toReversed().map((edge) => [edge.task, edge]));
  return cycle.flatMap((task) => byTask.get(task) ?? []);
}

/**
 * Tasks under different conditions that are not known yet can form a cycle that no host ever has. This is the edge
 * whose two tasks are least likely to both exist.
 */
function doubtfulEdge(links: readonly Constraint[], tasks: readonly BuiltTask[]): Constraint | undefined {
  const conditionsOf = (index: number): string[] =>
    (tasks[index]?.expanded.inherited.conditions ?? []).map(({ node }) => conditionText(node));
  const countOf = (...indexes: number[]): number => new Set(indexes.flatMap(conditionsOf)).size;
  const all = countOf(...links.map(({ task }) => task));
  if (links.some(({ task }) => countOf(task) === all)) return undefined;
  const doubt = ({ task, first }: Constraint): number => countOf(task, first);
  return links.filter(({ type }) => type !== 'result').toSorted((left, right) => doubt(right) - doubt(left))[0];
}

function cycleProblem(links: readonly Constraint[], tasks: readonly BuiltTask[]): Problem {
  const nameOf = (index: number | undefined): string => tasks[index ?? 0]?.expanded.name ?? '';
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
