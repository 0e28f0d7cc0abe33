import { flush } from '../../kinds/queries/flush.ts';
import { specError } from '../../model/problem.ts';
import type { Nature } from '../../model/task.ts';
import { isConstant } from '../load/nodes.ts';
import type { NotKnown } from '../scope/not-known.ts';
import type { StepOptions } from './options.ts';
import type { StepSite } from './step-site.ts';

/** The full names of the handlers that a step notifies, as far as they are known. */
export function notifiedBy(
  { step, task, findHandlers }: StepSite,
  { values }: StepOptions,
  nature: Nature,
  notKnown: NotKnown | undefined,
): readonly string[] | undefined {
  const node = step.options.get('notify');
  if (!node || !values.notify?.length) return undefined;
  if (nature === 'query') {
    const message = `"${step.kind.name}" is a query and changes nothing, so it cannot "notify"`;
    throw specError('bad-option', message, node.place);
  }
  const { prefixes } = task.inherited;
  const find = (): string[] => [
    ...new Set(values.notify?.flatMap((name) => findHandlers({ name, prefixes }, node.place))),
  ];
  return notKnown && !isConstant(node) ? task.scope.compilation.tracer.peek(find) : find();
}

export function isFlush({ step, task }: StepSite): boolean {
  if (step.kind !== flush) return false;
  const where = task.inherited.handler ? 'a handler' : step.phase === 'steps' ? undefined : `"${step.phase}"`;
  if (where) throw specError('bad-handler', `handlers cannot be flushed from ${where}`, step.place);
  const option = ['register', 'delegate', 'as', 'creates', 'unless'].find((name) => step.options.has(name));
  if (option) throw specError('bad-option', `"flush" takes no "${option}"`, step.options.get(option)?.place);
  return true;
}
