import type { WrittenStep } from '../load/documents.ts';
import type { ExpandedTask } from '../tasks/expand.ts';
import type { Declarations } from './declarations.ts';

/** A written step where it stands: in one task of one play, for one host. */
export interface StepSite {
  readonly step: WrittenStep;
  readonly task: ExpandedTask;
  /** Of the whole play. */
  readonly declarations: Declarations;
}
