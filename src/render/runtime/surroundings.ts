/** What a render takes from its caller beside names. */
export interface Surroundings {
  /** The name of the host, for what is stable on each host but differs between them. */
  readonly hostName?: () => string;
}

let current: Surroundings = {};

export const surroundings = (): Surroundings => current;

/** Renders nest when a look-up renders a variable. */
export function surroundedBy<T>(inner: Surroundings, work: () => T): T {
  const outer = current;
  current = inner;
  try {
    return work();
  } finally {
    current = outer;
  }
}
