import { SpecError, specError, type Place, type Problem } from '../../model/problem.ts';
import type { ResultName } from './result-names.ts';
import { NOT_KNOWN } from './not-known.ts';

/** What an evaluation read, directly or through other values. */
export interface Trace {
  secret: boolean;
  /**
   * The latest thing that it read: only the spec and its inputs, something of the host (a fact, or a result of an
   * earlier play), or a result of this play, so that the value depends on who reads it and when.
   */
  dependsOn: 'spec' | 'host' | 'result';
  /** It ran into a value that was still being computed, so this trace lacks what that one reads. */
  circular: boolean;
  /** Results of other tasks. */
  results: ReadonlySet<ResultName>;
  groups: ReadonlySet<string>;
}

export type Traced<T> = { readonly trace: Trace } & (
  | { readonly state: 'known'; readonly value: T }
  | { readonly state: 'unknown' }
  | { readonly state: 'failed'; readonly problems: readonly Problem[] }
);

const DEEPEST_CHAIN = 200;

/** Follows what each evaluation reads, also when a value comes from memory. */
export class Tracer {
  current = emptyTrace();
  /** Changes whenever a result may read differently. */
  epoch = 0;
  private exploring = 0;
  private readonly computing: { readonly name: string }[] = [];

  /** What `action` read counts for the caller too. */
  capture<T>(action: () => T): Traced<T> {
    const outer = this.current;
    const trace = (this.current = emptyTrace());
    try {
      return { state: 'known', value: action(), trace };
    } catch (error) {
      if (error === NOT_KNOWN) return { state: 'unknown', trace };
      if (error instanceof SpecError) return { state: 'failed', problems: error.problems, trace };
      throw error;
    } finally {
      this.current = outer;
      this.merge(trace);
    }
  }

  replay<T>(outcome: Traced<T>): T {
    this.merge(outcome.trace);
    if (outcome.state === 'known') return outcome.value;
    throw outcome.state === 'unknown' ? NOT_KNOWN : new SpecError(outcome.problems);
  }

  /** Runs something that may never be needed, only to learn what it reads. */
  explore(action: () => unknown): void {
    this.exploring++;
    this.capture(action);
    this.exploring--;
  }

  /** The value, if there is one. What it read does not count. */
  peek<T>(action: () => T): T | undefined {
    const outer = this.current;
    this.current = emptyTrace();
    const outcome = this.capture(action);
    this.current = outer;
    return outcome.state === 'known' ? outcome.value : undefined;
  }

  /** Goes on past an item that is unknown or wrong, so that all that the items read, and all problems, are seen. */
  all<Item, T>(items: Iterable<Item>, compute: (item: Item) => T): T[] {
    const outcomes = [...items].map((item) => this.capture(() => compute(item)));
    const problems = outcomes.flatMap((outcome) => (outcome.state === 'failed' ? outcome.problems : []));
    if (problems.length > 0) throw new SpecError(problems);
    return outcomes.map((outcome) => this.replay(outcome));
  }

  /** Computes a named value when it is first read. */
  memo<T>(name: string, place: Place | undefined, compute: () => T): () => T {
    const self = { name };
    let kept: { readonly outcome: Traced<T>; readonly epoch: number } | undefined;
    return () => {
      const stale =
        kept?.outcome.trace.circular || (kept?.outcome.trace.dependsOn === 'result' && kept.epoch !== this.epoch);
      if (!kept || stale) kept = { outcome: this.within(self, place, () => this.capture(compute)), epoch: this.epoch };
      return this.replay(kept.outcome);
    };
  }

  /** Runs `action` as the computation of `self`, which must not lead back to itself. */
  within<T>(self: { readonly name: string }, place: Place | undefined, action: () => T): T {
    const start = this.computing.indexOf(self);
    if (start !== -1 && this.exploring > 0) {
      this.current.circular = true;
      throw NOT_KNOWN;
    }
    if (start !== -1) {
      const chain = [...this.computing.slice(start), self].map((link) => link.name).join(' -> ');
      throw specError('value-cycle', `"${self.name}" is defined in terms of itself: ${chain}`, place);
    }
    if (this.computing.length >= DEEPEST_CHAIN) {
      throw specError('limit', `more than ${DEEPEST_CHAIN} values refer to one another in a chain`, place);
    }
    this.computing.push(self);
    try {
      return action();
    } finally {
      this.computing.pop();
    }
  }

  /** Counts as read by the current evaluation. */
  merge(trace: Partial<Trace>): void {
    const { current } = this;
    current.secret ||= trace.secret === true;
    if (current.dependsOn === 'spec' || trace.dependsOn === 'result') current.dependsOn = trace.dependsOn ?? 'spec';
    current.circular ||= trace.circular === true;
    current.results = union(current.results, trace.results);
    current.groups = union(current.groups, trace.groups);
  }
}

/** Nearly all traces have no results and no groups, so sets are shared rather than made for each. */
const NONE: ReadonlySet<never> = new Set();

function union<T>(known: ReadonlySet<T>, more: ReadonlySet<T> = NONE): ReadonlySet<T> {
  if (known.size === 0) return more;
  return more.size === 0 || more === known ? known : new Set([...known, ...more]);
}

function emptyTrace(): Trace {
  return { secret: false, dependsOn: 'spec', circular: false, results: NONE, groups: NONE };
}
