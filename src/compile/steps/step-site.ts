import type { Place } from '../../model/problem.ts';
import type { WrittenStep } from '../load/documents.ts';
import type { Item } from '../scope/loop.ts';
import type { ExpandedTask } from '../tasks/expand.ts';
import type { FindHandlers } from '../tasks/handlers.ts';
import type { Declarations } from './declarations.ts';

/** What all the steps of one play share. */
export interface PlayRegistry {
  readonly declarations: Declarations;
  /** The `id`s that are taken on this host, also by earlier plays. */
  readonly ids: Map<string, Place>;
  readonly findHandlers: FindHandlers;
}

/** A written step where it stands: in one task of one play, for one host. */
export interface StepSite extends PlayRegistry {
  readonly step: WrittenStep;
  readonly task: ExpandedTask;
  /** Of the step's own loop. */
  readonly item?: Item;
}
