import type { Place } from '../../model/problem.ts';
import type { Value } from '../../spec/value.ts';
import type { WrittenStep } from '../load/documents.ts';

/** A name that tasks of one template instance register. */
export interface ResultName {
  readonly name: string;
  /** In written order. */
  readonly writers: ResultWriter[];
}

/** One written step, in one task, that registers a result. */
export interface ResultWriter {
  readonly task: ResultOwner;
  readonly step: WrittenStep;
  readonly secret: boolean;
  /** One for each command, in order; empty until it has run. Missing while the step is skipped. */
  cells?: { value?: Value }[];
  withheld: boolean;
  /** False if `when` skips the step for certain. */
  mayRun: boolean;
}

/** A task, or one instance of a looped one. Instances of one loop share `written`. */
export interface ResultOwner {
  readonly name: string;
  readonly looped: boolean;
  readonly written: { readonly place: Place };
}

export interface ResultReader {
  readonly task: ResultOwner;
  /** Missing where only the task's own `when` is tested. */
  readonly step?: WrittenStep;
  /** Added to while it reads. */
  readonly read: Set<ResultName>;
}
