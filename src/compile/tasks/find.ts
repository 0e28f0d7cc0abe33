import { didYouMean } from '../../spec/suggest.ts';
import { encodeName, joinNames } from '../load/task-names.ts';
import type { TaskNames } from '../scope/context.ts';

/** A name as a spec writes it, with the template instances around it. */
export interface TaskReference {
  readonly name: string;
  readonly prefixes: readonly string[];
}

/** The name is tried in its own template, then in each one around it. Empty for what is left out. */
export function findTasks<T>({ name, prefixes }: TaskReference, play: TaskNames<T>): readonly T[] | undefined {
  for (const prefix of prefixes) {
    for (const full of [joinNames(prefix, name), joinNames(prefix, encodeName(name))]) {
      const tasks = play.names.get(full);
      if (tasks) return tasks;
      for (let end = full.length; end > prefix.length; end = full.lastIndexOf('.', end - 1)) {
        if (play.leftOut.has(full.slice(0, end))) return [];
      }
    }
  }
  return undefined;
}

/** What may have been meant, among full names. */
export function suggestTask({ name, prefixes }: TaskReference, fullNames: readonly string[]): string | undefined {
  const visible = prefixes.flatMap((prefix) =>
    fullNames.flatMap((full) =>
      prefix === '' ? [full] : full.startsWith(`${prefix}.`) ? [full.slice(prefix.length + 1)] : [],
    ),
  );
  const nested = visible.find((other) => other.endsWith(`.${name}`));
  return nested === undefined ? didYouMean(name, visible) : `Did you mean "${nested}"?`;
}
