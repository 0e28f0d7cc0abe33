import { didYouMean } from '../spec/suggest.ts';
import { Problems } from '../model/problems.ts';
import type { Task } from '../model/task.ts';
import { encodeName } from './load/task-names.ts';

export interface Selection {
  readonly only?: readonly string[];
  readonly tags?: readonly string[];
  readonly skipTags?: readonly string[];
}

/** A task is selected if it passes each of the three. A name covers the task and those nested under it. */
export function selectTasks(tasks: readonly Task[], selection: Selection): (task: Task) => boolean {
  const { only = [], tags = [], skipTags = [] } = selection;
  const problems = new Problems();
  const knownNames = new Set(tasks.flatMap((task) => coveringNames(task.name)));
  const knownTags = new Set(tasks.flatMap((task) => task.tags));
  const names = new Set(only.flatMap((name) => [name, encodeName(name)]));
  for (const name of only) {
    if (knownNames.has(name) || knownNames.has(encodeName(name))) continue;
    const nested = [...knownNames].find((known) => known.endsWith(`.${name}`));
    const suggestion = nested === undefined ? didYouMean(name, knownNames) : `Did you mean "${nested}"?`;
    problems.error('unknown-task', `there is no task "${name}"`, undefined, suggestion);
  }
  for (const tag of [...tags, ...skipTags]) {
    if (knownTags.has(tag)) continue;
    problems.error('unknown-tag', `no task has the tag "${tag}"`, undefined, didYouMean(tag, knownTags));
  }
  problems.throwErrors();
  return (task) =>
    (only.length === 0 || coveringNames(task.name).some((name) => names.has(name))) &&
    (tags.length === 0 || task.tags.some((tag) => tags.includes(tag))) &&
    !task.tags.some((tag) => skipTags.includes(tag));
}

function coveringNames(name: string): string[] {
  return name.split('.').map((_, index, parts) => parts.slice(0, index + 1).join('.'));
}
