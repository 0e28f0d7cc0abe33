import { request } from '../requests.ts';
import type { NumberedStep, NumberedTask } from './numbering.ts';
import { batchKey } from './step.ts';

/** The steps that the runner visits: all of a selected task, and those with a result of one that only lends them. */
export function dueSteps({ role, steps }: NumberedTask): readonly NumberedStep[] {
  if (role !== 'recall') return role === 'run' ? steps : [];
  return steps.filter(({ step }) => (step.type === 'command' ? step.register : step.withhold) !== undefined);
}

/** The requests that take these steps in turn. */
export function calls(entries: readonly NumberedStep[]): string {
  const due = entries.filter(({ over }) => !over);
  const keys = due.map(({ step }) => (step.type === 'command' ? batchKey(step) : undefined));
  const call = ({ id, step }: NumberedStep, index: number): string => {
    if (step.type === 'deferred') return request('later', [id, step.claims.length > 0]);
    if (keys[index] === undefined) return (step.flush ? request('flush') : '') + request('step', [id]);
    return request('gather', [id]) + (keys[index] === keys[index + 1] ? '' : request('transact'));
  };
  return due.map(call).join('');
}
