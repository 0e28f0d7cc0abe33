import type { Value, ValueMap } from '../../spec/value.ts';
import type { Dialect } from './dialects.ts';

/** What a render takes from its caller beside names. */
export interface Surroundings {
  /** Missing for urk's own meaning. */
  readonly dialect?: Dialect;
  /** The name of the host, for what is stable on each host but differs between them. */
  readonly hostName?: () => string;
  /** Runs a lookup that reads something. Undefined means that there is none of that name. */
  readonly runLookup?: (name: string, terms: readonly Value[], options: ValueMap) => readonly Value[] | undefined;
  /** Whether the value of a name is itself rendered. */
  readonly isComputed?: (name: string) => boolean;
  /** Told of text that is looked for in a list. */
  readonly soughtAmong?: (firstItem: unknown) => void;
  /** Told of a scalar that is printed, which Python may spell otherwise. */
  readonly printedScalar?: () => void;
}

let current: Surroundings = {};

export const surroundings = (): Surroundings => current;
export const dialect = (): Dialect | undefined => current.dialect;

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
