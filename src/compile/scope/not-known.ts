/**
 * The one way to say that something is not known yet: by what it waits for. What is known has `undefined` instead.
 *
 * - `turn`: a step's turn on the host, when the results above it are there.
 * - `connection`: the host's facts. The play is compiled again once the host is reached.
 * - `list`: the items of a loop. One stand-in is checked in their place, and never runs.
 */
export type NotKnown = (typeof FROM_NEAR_TO_FAR)[number];

const FROM_NEAR_TO_FAR = ['turn', 'connection', 'list'] as const;

/** Thrown by an evaluation that needs a fact before connecting, a result, or under lint a parameter with no value. */
export const NOT_KNOWN = new Error('a value is not known yet');

/** What waits for two things waits for the farther one. */
export function farther(first: NotKnown | undefined, second: NotKnown | undefined): NotKnown | undefined {
  return FROM_NEAR_TO_FAR.findLast((awaited) => awaited === first || awaited === second);
}

/** A later compile may leave the thing out, so what is wrong with its values need not matter. */
export function mayVanish(notKnown: NotKnown | undefined): boolean {
  return notKnown === 'connection' || notKnown === 'list';
}
