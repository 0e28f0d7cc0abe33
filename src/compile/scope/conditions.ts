import { evaluateCondition } from '../../render/index.ts';
import { nodeValue } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import { specError } from '../../model/problem.ts';
import { scalarText, Spelled } from '../../spec/value.ts';
import { itemsOf } from '../load/nodes.ts';
import { rendered } from './evaluate.ts';
import type { Compilation, Scope, Scoped } from './scope.ts';
import { NOT_KNOWN } from './not-known.ts';
import type { Traced } from './trace.ts';

/** Whether every `when` holds. Lint also checks what the defaults switch off, so for it a false one is only unknown. */
export function testWhen(conditions: readonly Scoped[], compilation: Compilation): Traced<boolean> {
  const outcome = compilation.tracer.capture(() => allHold(conditions));
  return compilation.stage === 'lint' && isFalse(outcome) ? { state: 'unknown', trace: outcome.trace } : outcome;
}

export function isFalse(outcome: Traced<boolean>): boolean {
  return outcome.state === 'known' && !outcome.value;
}

/** One that is false settles it, even after one that is unknown. */
export function allHold(conditions: readonly Scoped[]): boolean {
  let unknown = false;
  for (const { node, scope } of conditions) {
    for (const item of itemsOf(node)) {
      const outcome = scope.compilation.tracer.capture(() => holds(item, scope));
      if (isFalse(outcome)) return false;
      // After an unknown one, an error may be just what that one guards against.
      if (outcome.state === 'failed' && !unknown) scope.compilation.tracer.replay(outcome);
      unknown ||= outcome.state === 'unknown';
    }
  }
  if (unknown) throw NOT_KNOWN;
  return true;
}

export function conditionText(node: Node): string {
  const parts = itemsOf(node).map((item) => scalarText(nodeValue(item)) ?? '');
  return parts.map((part) => (parts.length > 1 && /\b(or|if)\b/.test(part) ? `(${part})` : part)).join(' and ');
}

function holds(node: Node, scope: Scope): boolean {
  if (node.type !== 'scalar' || node.value === null)
    throw specError('bad-value', 'a condition is needed here', node.place);
  const { value } = node;
  if (typeof value !== 'string') return Boolean(value instanceof Spelled ? value.value : value);
  return rendered({ node, syntax: 'condition' }, scope, (lookUp) => evaluateCondition(value, lookUp));
}
