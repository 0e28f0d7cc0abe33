import { watchCovers } from '../../model/identity.ts';
import type { Problem } from '../../model/problem.ts';
import type { Claim, Step } from '../../model/task.ts';
import { didYouMean } from '../../spec/suggest.ts';
import type { PlayOutline } from '../scope/context.ts';
import { mayVanish } from '../scope/not-known.ts';
import { awaited, type Compilation } from '../scope/scope.ts';
import { checkAtTurn } from '../steps/at-turn.ts';
import type { BuiltTask } from '../steps/build-task.ts';
import type { ExpandedPlay } from '../tasks/expand.ts';
import { suggestTask } from '../tasks/find.ts';
import { withTrail, type WrittenEdge } from '../tasks/inherited.ts';
import { edgesOf, resolveEdge } from './written-edges.ts';

export interface EdgeCheck {
  readonly play: ExpandedPlay;
  readonly outline: PlayOutline;
  /** The names that earlier plays write under `tasks`, whichever hosts they have. */
  readonly earlierTasks: ReadonlySet<string>;
  readonly compilation: Compilation;
}

/** Reports each `after`, `before` and `watch` that names nothing, and each watch that can never fire. */
export function checkEdges(tasks: readonly BuiltTask[], check: EdgeCheck): void {
  const built = new Map(tasks.map((task) => [task.expanded, task]));
  const seen = new Set<WrittenEdge>();
  const warn = (message: string, { place }: WrittenEdge, suggestion: string): void =>
    check.compilation.problems.warn('idle-watch', message, place, suggestion);
  for (const task of tasks) {
    for (const edge of edgesOf(task.expanded).filter((one) => !seen.has(one))) {
      seen.add(edge);
      const named = resolveEdge(edge, check.play, check.compilation);
      if (!named) reportUnknown(edge, task, tasks, check);
      if (named?.type === 'identity') checkIdentity(named.identity, edge, check);
      if (edge.type !== 'watch') continue;
      const watched = named?.type === 'tasks' ? named.tasks : [];
      if (watched.length > 0 && watched.every((other) => consistsOf(built.get(other), neverChanges))) {
        const suggestion = 'Queries and "rerun: always" break nothing. Use its result in a step, or write "after".';
        warn(`"${edge.name}" never counts as changed, so this "watch" cannot fire`, edge, suggestion);
      } else if (edge.prefixes === task.expanded.inherited.prefixes && consistsOf(task, isOnceOnly)) {
        const suggestion = 'Remove "rerun: never" from what should follow a change, or write "after".';
        warn('every step of this task is once-only, so its "watch" reruns nothing', edge, suggestion);
      }
    }
  }
}

const neverChanges = (step: Step): boolean => step.nature === 'query' || step.rerun === 'always';
const isOnceOnly = (step: Step): boolean => step.rerun === 'never';

/** False if a `when` or a loop may give it other steps on another day. */
function consistsOf(task: BuiltTask | undefined, test: (step: Step) => boolean): boolean {
  if (!task || task.steps.length === 0) return false;
  const varies = task.expanded.written.steps.some(({ options }) => options.has('when') || options.has('for_each'));
  return !varies && task.steps.every(({ steps }) => steps.every((step) => step.type === 'command' && test(step)));
}

/** The order of a task matters only if it runs, which a result may decide. A watch counts even while it is skipped. */
function reportUnknown(edge: WrittenEdge, task: BuiltTask, tasks: readonly BuiltTask[], check: EdgeCheck): void {
  const { context, problems } = check.compilation;
  const found = unknownTask(edge, check);
  if (!found) return;
  const traced = withTrail([found], task.expanded.inherited);
  if (found.severity === 'warning' || edge.type === 'watch' || edge.notKnown !== 'turn' || !context.host)
    return problems.add(traced);
  const message = `${found.message}, so "${task.expanded.name}" fails if its "when" holds`;
  problems.warn(found.rule, message, found.place, found.suggestion);
  for (const { expanded, checks } of tasks) {
    if (edgesOf(expanded).includes(edge)) checks.push(checkAtTurn(expanded, () => traced));
  }
}

function unknownTask(edge: WrittenEdge, { play, earlierTasks, compilation }: EdgeCheck): Problem | undefined {
  const { name, place, type } = edge;
  const { context } = compilation;
  if (mayVanish(edge.notKnown) && context.host) return undefined;
  const ranElsewhere = [...earlierTasks].some((other) => name === other || name.startsWith(`${other}.`));
  const earlier = (context.earlierPlays ?? []).flatMap(({ names }) => [...names.keys()]);
  const ranHere = earlier.some((other) => name === other || name.startsWith(`${other}.`));
  if (type !== 'before' && ranElsewhere && !ranHere) {
    const message = `"${name}" belongs to an earlier play that leaves some of these hosts out: there this "watch" cannot fire`;
    if (type !== 'watch' || !context.host) return undefined;
    return { rule: 'idle-watch', severity: 'warning', message, place, suggestion: 'A watch sees only its own host.' };
  }
  const visible = [...play.names.keys(), ...(type === 'before' ? [] : earlier)];
  const suggestion = name.startsWith('/') ? `Did you mean "path:${name}"?` : suggestTask(edge, visible);
  const message = `there is no task "${name}" in this play`;
  return { rule: 'unknown-task', severity: 'error', message, place, suggestion };
}

/** A watch is worth a warning on every run. An `after` may well name what only some playbooks declare. */
function checkIdentity(identity: string, edge: WrittenEdge, { outline, compilation }: EdgeCheck): void {
  const { context, problems } = compilation;
  const watching = edge.type === 'watch';
  if (context.host && (!watching || awaited(compilation) !== 'turn')) return;
  const plays = [outline, ...(edge.type === 'before' ? [] : (context.earlierPlays ?? []))];
  const claims = plays.flatMap((play) => play.claims());
  const covered = (claim: Claim): boolean => watchCovers(identity, claim);
  if (!watching && claims.some((claim) => claim.identity === identity && !claim.unchecked)) return;
  if (watching && plays.some((play) => play.watchable().some(covered))) return;
  if (watching && plays.some((play) => play.mightChange(identity))) return;
  if (watching && claims.some(covered)) {
    const message = `only steps with "rerun: always" manage ${identity}, so this "watch" cannot fire`;
    return problems.warn('idle-watch', message, edge.place, 'Remove "rerun: always", or let them "notify" a handler.');
  }
  const advice = watching
    ? 'urk sees only what its own steps change, up to this play. Watch the task that changes it.'
    : undefined;
  const suggestion = didYouMean(identity, new Set(claims.map((claim) => claim.identity))) ?? advice;
  const message = `nothing declares ${identity}, so this "${edge.type}" has no effect`;
  problems.warn('unknown-identity', message, edge.place, suggestion);
}
