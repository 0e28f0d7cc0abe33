import { flush } from '../../kinds/queries/flush.ts';
import { isStockFile } from '../load/stock.ts';
import type { Compilation } from '../scope/scope.ts';
import type { BuiltStep } from '../steps/build-step.ts';
import { isReal, type BuiltTask } from '../steps/build-task.ts';
import { claimsIn } from '../steps/footprint.ts';
import { isBroad, type Constraint } from './edges.ts';
import { awaitedBy, graphOf, type Graph, type Preferences } from './sort.ts';

/** Enough to be noticed; each costs a walk over the play. */
const MOST_MOVES_EXAMINED = 100;

/**
 * Any repo comes before any package. A task that holds nothing but such set-up moves up for that, so that the
 * package's task is not pushed down past those that rely on it.
 */
export function pullsOf(
  inferred: readonly Constraint[],
  stated: readonly Constraint[],
  tasks: readonly BuiltTask[],
): NonNullable<Preferences['befores']> {
  const broad = inferred.filter((edge) => edge.broad);
  if (broad.length === 0) return [];
  const needs = tasks.flatMap(({ steps }) => steps.flatMap(({ rendered }) => rendered.footprint.needs.filter(isBroad)));
  const families = [...new Set(needs)].map((need) => need.slice(0, -1));
  const isSetUp = ({ rendered }: BuiltStep): boolean => {
    const claims = claimsIn(rendered.footprint);
    const inFamily = claims.every(({ identity }) => families.some((family) => `${identity}/`.startsWith(family)));
    return rendered.nature === 'resource' && claims.length > 0 && inFamily;
  };
  const onlySetUp = tasks.map(({ steps }) => steps.every(isSetUp));
  const takes = (task: number): boolean => onlySetUp[task] === true;
  const written = new Set(stated.map(({ task, first }) => `${task} ${first}`));
  return broad
    .filter(({ task, first }) => takes(first) && !written.has(`${task} ${first}`))
    .map(({ task, first }) => ({ mover: first, target: task, takes }));
}

interface Orders {
  readonly tasks: readonly BuiltTask[];
  readonly inferred: readonly Constraint[];
  readonly graph: Graph;
  /** The order that the spec states, and the one with the inferred edges too. */
  readonly stated: readonly number[];
  readonly order: readonly number[];
}

/** urk cannot see what a command needs, so it says when an inferred edge has moved a task past one. */
export function warnOfMoves({ tasks, inferred, graph, stated, order }: Orders, { problems }: Compilation): void {
  const [was, is] = [positionsIn(stated), positionsIn(order)];
  const backward = inferred.filter(({ task, first }) => was(first) > was(task));
  const nameOf = (task: number | undefined): string | undefined => tasks[task ?? -1]?.expanded.name;
  if (backward.length === 0) return;
  const stock = new Set([...new Set(tasks.map(fileOf))].filter(isStockFile));
  // A stock template states what it relies on.
  const wary = tasks.map((task) => (isReal(task) && !stock.has(fileOf(task)) ? task : undefined));
  const followers = graphOf(
    graph.flatMap((firsts, task) => [...firsts].map((first) => ({ task: first, first: task }))),
    graph.length,
  );
  const warned = new Set<number>();
  for (const { task, first, reason, broad = false } of backward.slice(0, MOST_MOVES_EXAMINED)) {
    const [waiter, provider] = [tasks[task], tasks[first]];
    if (!waiter || !provider) continue;
    const awaited = awaitedBy(graph, task);
    const between = stated.slice(was(task) + 1).filter((other) => !awaited.has(other));
    const matters = (other: number, mover: BuiltTask): boolean =>
      mayMatter(wary[other], mover, broad, mover === waiter);
    const below = nameOf(between.find((other) => is(other) < is(task) && matters(other, waiter)));
    // One that waits for the provider itself has not been overtaken by chance.
    const following = awaitedBy(followers, first);
    const overtaken = between.filter(
      (other) => was(other) < was(first) && is(other) > is(first) && !following.has(other),
    );
    const above = nameOf(overtaken.find((other) => matters(other, provider)));
    const [name, needed] = [waiter.expanded.name, provider.expanded.name];
    if (below !== undefined && !warned.has(task)) {
      warned.add(task);
      const message = `"${name}" moves down past "${below}", as it ${reason} from "${needed}"`;
      const suggestion = `If "${below}" relies on it, give that "after: ${name}". Otherwise write "${needed}" above "${name}".`;
      problems.warn('moved-task', message, waiter.expanded.written.place, suggestion);
    }
    if (above !== undefined && !warned.has(first)) {
      warned.add(first);
      const message = `"${needed}" moves up past the commands of "${above}", as "${name}" ${reason}`;
      const suggestion = `If it relies on them, give it "after: ${above}". Otherwise write it above "${name}".`;
      problems.warn('moved-task', message, provider.expanded.written.place, suggestion);
    }
  }
}

/**
 * Around packages any command may matter, and so may a resource that is named after one. Otherwise only a command
 * that names what the mover manages does.
 */
function mayMatter(other: BuiltTask | undefined, mover: BuiltTask, broad: boolean, movesDown: boolean): boolean {
  if (!other) return false;
  const names = mover.steps
    .flatMap(({ rendered }) => claimsIn(rendered.footprint))
    .map(({ identity }) => identity.slice(identity.indexOf(':') + 1));
  const mentions = ({ rendered: { label, commands = [] } }: BuiltStep): boolean =>
    [label, ...commands.map(({ meaning }) => JSON.stringify(meaning.fields))].some((text) =>
      names.some((name) => hasWord(text, name)),
    );
  return other.steps.some((step) => {
    const { kind } = step.written;
    if (step.rendered.nature === 'resource') return broad && movesDown && mentions(step);
    if (kind === flush) return movesDown && mover.steps.some(({ rendered }) => rendered.notify);
    return (broad && (step.rendered.nature === 'command' || kind.name === 'probe')) || mentions(step);
  });
}

function fileOf({ expanded }: BuiltTask): string {
  return expanded.written.place.file;
}

function hasWord(text: string, word: string): boolean {
  return text
    .split(word)
    .some((after, index, parts) => index > 0 && !/^\w/.test(after) && !/\w$/.test(parts[index - 1] ?? ''));
}

function positionsIn(order: readonly number[]): (task: number) => number {
  const positions = new Map(order.map((task, position) => [task, position]));
  return (task) => positions.get(task) ?? 0;
}
