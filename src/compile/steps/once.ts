import { placeText, specError, type Place, type Problem } from '../../model/problem.ts';
import type { Claim, Command } from '../../model/task.ts';
import { canonicalJson } from '../../spec/canonical-json.ts';
import { sha256 } from '../../spec/digest.ts';
import type { WrittenStep } from '../load/documents.ts';
import type { StepOptions } from './options.ts';
import type { StepSite } from './step-site.ts';

// An id is kept on people's hosts: a change to how it is made reruns their once-only commands.

export function checkId({ options, phase }: WrittenStep, { values, unknown }: StepOptions): void {
  const place = options.get('id')?.place;
  if (!place || (values.id === undefined && !unknown.has('id'))) return;
  if (phase !== 'steps')
    throw specError('bad-option', `a step in "${phase}" has no marker, so it takes no "id"`, place);
  if (values.rerun !== 'never' && !unknown.has('rerun')) {
    throw specError('bad-option', '"id" is only for a once-only step', place, 'Add "rerun: never".');
  }
  if (values.creates !== undefined || values.unless !== undefined) {
    const suggestion = 'The guard alone decides whether it runs. Remove one of the two.';
    throw specError('bad-option', '"id" does not go with "creates" or "unless"', place, suggestion);
  }
}

/**
 * Holds the use of the template and the items of the loops, but not the task's name, so that the step can move between
 * tasks. `part` tells apart the commands of a step that its kind splits.
 */
export function idsOf(
  id: string | undefined,
  { task, item }: StepSite,
  part: readonly Claim[] | string | undefined,
): Pick<Command, 'id' | 'formerIds'> {
  if (id === undefined) return {};
  const { prefixes, formerPrefixes } = task.inherited;
  const itemKey = item && task.scope.compilation.tracer.peek(() => item.name() ?? [canonicalJson(item.value)]);
  const partKey = typeof part === 'object' ? part.map(({ identity }) => identity) : part;
  const under = (prefix: string): string => sha256(canonicalJson([prefix, task.item, id, itemKey, partKey]));
  return { id: under(prefixes[0] ?? ''), formerIds: formerPrefixes.map(({ name }) => under(name)) };
}

/** With one id for two commands, the second would count as done and never run. */
export function takeId({ id, place }: Pick<Command, 'id' | 'place'>, taken: Map<string, Place>): Problem[] {
  if (id === undefined) return [];
  const first = taken.get(id);
  taken.set(id, first ?? place);
  if (!first) return [];
  const problem = { rule: 'duplicate-id', severity: 'error', place } as const;
  if (placeText(first) !== placeText(place)) {
    const related = [{ message: 'the other one', place: first }];
    return [{ ...problem, message: 'two steps have the same "id"', suggestion: 'Give each its own.', related }];
  }
  const suggestion =
    'Items are told apart by their text or their "name". Name them apart, or put what differs in "id".';
  return [{ ...problem, message: 'this step runs twice under one "id"', suggestion }];
}
