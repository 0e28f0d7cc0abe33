import { specError, type Place } from '../../model/problem.ts';
import type { ExpandedPlay, ExpandedTask } from './expand.ts';
import { findTasks, suggestTask, type TaskReference } from './find.ts';

/** Gives the full names of the handlers that a `notify` means. Throws a `SpecError` if it means none. */
export type FindHandlers = (reference: TaskReference, place: Place) => readonly string[];

/** `unskipped` is the play as if no `when` were false. */
export function handlerFinder(play: ExpandedPlay, unskipped: () => ExpandedPlay): FindHandlers {
  return (reference, place) => {
    const { name } = reference;
    const present = findTasks(reference, play);
    const found = present?.length ? present : (findTasks(reference, unskipped()) ?? nested(name, unskipped(), place));
    if (!found) {
      const handlers = [...unskipped().names].flatMap(([full, tasks]) => (areHandlers(tasks) ? [full] : []));
      const suggestion =
        suggestTask(reference, handlers) ?? 'A handler is a task of the same play with "handler: true".';
      throw specError('bad-handler', `there is no handler "${name}" in this play`, place, suggestion);
    }
    if (found.length > 0 && !areHandlers(found)) {
      const suggestion = 'Give it "handler: true", or let it "watch" this task.';
      throw specError('bad-handler', `"${name}" is notified, but is no handler`, place, suggestion);
    }
    return found.filter(({ inherited }) => inherited.notKnown !== 'list').map((task) => task.name);
  };
}

function areHandlers(tasks: readonly ExpandedTask[]): boolean {
  return tasks.length > 0 && tasks.every(({ inherited }) => inherited.handler);
}

/** A handler in any template answers to its short name, unless another does too. */
function nested(name: string, { names }: ExpandedPlay, place: Place): readonly ExpandedTask[] | undefined {
  const matches = [...names].filter(([full, tasks]) => full.endsWith(`.${name}`) && areHandlers(tasks));
  if (matches.length < 2) return matches[0]?.[1];
  const suggestion = `Write one of ${matches.map(([full]) => `"${full}"`).join(', ')}.`;
  throw specError('bad-handler', `several templates have a handler "${name}"`, place, suggestion);
}
