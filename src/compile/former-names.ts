import type { Place } from '../model/problem.ts';
import { finalName } from './load/task-names.ts';
import type { TaskNames } from './scope/context.ts';
import { mayVanish } from './scope/not-known.ts';
import type { Compilation } from './scope/scope.ts';
import type { ExpandedTask } from './tasks/expand.ts';
import type { FormerName } from './tasks/inherited.ts';

/** The former names that each task takes over. A name that a task still has, or that another takes over, is not one. */
export function settleFormerNames(
  tasks: readonly ExpandedTask[],
  unskipped: () => readonly ExpandedTask[],
  { context, problems }: Compilation,
): Map<ExpandedTask, FormerName[]> {
  const earlier = context.earlierPlays ?? [];
  const taken = new Map<string, Place>(earlier.flatMap((play) => [...play.formerNames]));
  const stillATask = (name: string, place: Place | undefined): void =>
    problems.error('bad-move', `"moved_from" names "${name}", which is still a task`, place, 'Remove one of the two.');
  for (const { name } of tasks) if (taken.has(name)) stillATask(name, taken.get(name));

  const moving = tasks.filter(({ formerNames, inherited }) => formerNames.length > 0 && inherited.notKnown !== 'list');
  if (moving.length === 0) return new Map();
  const living = new Set([...tasks, ...unskipped(), ...earlier.flatMap(tasksIn)].map(({ name }) => name));
  const free = new Map<ExpandedTask, FormerName[]>();
  const firstChoices = new Set<FormerName>();
  for (const task of moving) {
    const all = task.formerNames.map(({ name, place }) => ({ name: finalName(name), place }));
    const own = all.filter(({ name }) => !living.has(name));
    free.set(task, own);
    for (const [place, { name }] of new Map(all.toReversed().map((one) => [one.place, one]))) {
      const first = own.find((one) => one.place === place);
      if (!first || (living.has(name) && name !== task.name)) stillATask(name, place);
      if (!first) continue;
      const other = taken.get(first.name);
      if (other && !mayVanish(task.inherited.notKnown) && own.filter((one) => one.name === first.name)[0] === first) {
        const related = other === place ? undefined : [{ message: 'the other one', place: other }];
        const [message, suggestion] = [`two tasks are moved from "${first.name}"`, 'Only one can take its state over.'];
        problems.add([{ rule: 'bad-move', severity: 'error', message, place, suggestion, related }]);
      }
      taken.set(first.name, place);
      firstChoices.add(first);
    }
  }
  const counts = new Map<string, number>();
  for (const names of free.values()) {
    for (const name of new Set(names.map((one) => one.name))) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  const isOwn = (one: FormerName): boolean =>
    firstChoices.has(one) || (counts.get(one.name) === 1 && !taken.has(one.name));
  return new Map([...free].map(([task, names]) => [task, names.filter(isOwn)]));
}

function tasksIn({ names }: TaskNames): { readonly name: string }[] {
  return [...names.values()].flat();
}
