import type { StepStatus } from '../../model/events.ts';
import type { HostRecord, StepRecord } from '../record.ts';

export interface TaskRecord {
  readonly name: string;
  readonly steps: StepRecord[];
}

const WORST_FIRST: readonly StepStatus[] = ['failed', 'unknown', 'changed', 'pending', 'adopted', 'ok'];

export function tasksOf({ steps }: HostRecord): Map<string, TaskRecord> {
  const tasks = new Map<string, TaskRecord>();
  for (const step of steps) {
    if (!tasks.has(step.task)) tasks.set(step.task, { name: step.task, steps: [] });
    tasks.get(step.task)?.steps.push(step);
  }
  return tasks;
}

/** The worst status among a task's steps, and the steps that have it. */
export function taskOutcome({ steps }: TaskRecord): { status: StepStatus; steps: StepRecord[] } {
  const status = WORST_FIRST.find((candidate) => steps.some((step) => step.status === candidate)) ?? 'ok';
  return { status, steps: steps.filter((step) => step.status === status) };
}

/** Made of numbers alone, so that no name reaches an id or a link. */
export function anchor(hostIndex: number, record?: StepRecord): string {
  return record ? `h${hostIndex}s${record.step.id}` : `h${hostIndex}`;
}
