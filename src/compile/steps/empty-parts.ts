import { FieldError } from '../../kinds/fields/kind.ts';
import { isConstant, keyNode, writtenText } from '../load/nodes.ts';
import { valueOf } from '../scope/evaluate.ts';
import { emptyMiddle, emptyStart } from '../scope/pieces.ts';
import type { StepFields } from './fields.ts';

/** Removing `{{ root }}/etc` with an empty `root` would remove /etc. The kinds refuse an empty part anywhere else. */
export function refuseEmptyRoot({ values, nodes, scope }: StepFields): void {
  const node = nodes.get('path');
  if (!node || (values.state !== 'absent' && values.purge !== true)) return;
  const { tracer, problems } = scope.compilation;
  const fault = (start: string): string => `${start} is empty, so this path would start at /`;
  const written = /^(?:\{\{(?:(?!\}\}).)*\}\})+(?=\/)/s.exec(writtenText(node) ?? '')?.[0];
  if (written !== undefined && tracer.peek(() => valueOf(keyNode(written, node.place), scope)) === '') {
    const suggestion = 'urk removes nothing by a path that has an empty part.';
    throw new FieldError(fault(written), { field: 'path', suggestion });
  }
  // Behind a variable it may be a prefix that is empty on purpose.
  const hidden = emptyStart(node, scope);
  if (hidden !== undefined) problems.warn('empty-path-part', fault(hidden), node.place);
}

/** The path then names something one level up, which may be meant: a folder that is optional. */
export function warnOfEmptyMiddle({ nodes, scope }: StepFields): void {
  const node = nodes.get('path');
  if (!node || isConstant(node)) return;
  const path = scope.compilation.tracer.peek(() => valueOf(node, scope));
  const empty = typeof path === 'string' && path.includes('//') ? emptyMiddle(node, scope) : undefined;
  if (empty === undefined) return;
  const suggestion = 'If that part is optional, put its slash into the value.';
  scope.compilation.problems.warn(
    'empty-path-part',
    `${empty} is empty, so this path lacks a folder`,
    node.place,
    suggestion,
  );
}
