import type { Effect, Reason } from './events.ts';
import type { Step } from './task.ts';

/** How a check says that there is nothing to mend, only something to make. */
const NOT_THERE = /^\w+: (?:missing|not installed|\/[^;]* is missing)(?:;|$)/;

/** What a resource's change does to the thing that it claims. An edit of a part, such as a line, changes that thing. */
export function effectOf({ nature, claims: [claim] }: Step, reason: Reason | undefined): Effect | undefined {
  if (nature !== 'resource' || reason?.type === 'depends') return undefined;
  const states = [claim?.attributes?.state, claim?.whole?.state];
  const removes = claim?.whole?.exists === 'no' || states.some((state) => state === 'absent' || state === 'purged');
  if (removes && claim?.part === undefined) return 'removed';
  return !removes && NOT_THERE.test(reason?.text ?? '') ? 'added' : 'changed';
}
