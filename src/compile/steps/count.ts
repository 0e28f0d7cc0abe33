import { checkLimit } from '../../spec/limits.ts';
import type { ExpandedTask } from '../tasks/expand.ts';
import { loopLength } from './iterations.ts';

/** Refuses a runaway play from the lengths of its loops, before the far slower work of compiling each step. */
export function checkStepCount(tasks: readonly ExpandedTask[]): void {
  let count = 0;
  for (const task of tasks) {
    for (const step of task.written.steps) {
      count += loopLength(step, task);
      checkLimit('steps', count, 'steps in one play', step.place);
    }
  }
}
