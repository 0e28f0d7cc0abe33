import type { Field, FieldInput, Kind } from '../../kinds/fields/kind.ts';
import { literalShell } from '../../render/index.ts';
import { nodeValue } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import type { Nodes } from '../load/documents.ts';
import { writtenText } from '../load/nodes.ts';
import { conditionText } from '../scope/conditions.ts';

/** Makes `{{ root }}/a` pass for an absolute path, and is taken out of the label again. */
export const STAND_IN_ROOT = '/\uE000';

/** What the kind calls the step. The `hidden` fields, secret or unknown, appear as they are written. */
export function kindLabel(
  kind: Kind,
  values: Readonly<Record<string, unknown>>,
  nodes: Nodes,
  hidden: ReadonlySet<string>,
): string {
  if (hidden.size === 0) return kind.label(values);
  const shown = { ...values };
  for (const name of hidden) {
    const [field, node] = [kind.fields[name], nodes.get(name)];
    shown[name] = field && node && asWritten(field, node);
  }
  try {
    return kind.label(shown).replaceAll(STAND_IN_ROOT, '');
  } catch {
    // The kind cannot make sense of Jinja where it expects a value.
    return kind.name;
  }
}

export function singleLine(label: string): string {
  return label.trim().replace(/\s*[\r\n]\s*/g, ' ');
}

function asWritten(field: Field<unknown>, node: Node): unknown {
  return standIn(
    field,
    node,
    node.type === 'scalar' && node.tag === '!secret' ? '********' : (writtenText(node) ?? ''),
  );
}

/** A value for a field, made from a text that it may not accept. */
export function standIn(field: Field<unknown>, node: Node, text: string): unknown {
  const input: FieldInput = {
    value: () => (node.type === 'scalar' ? text : nodeValue(node)),
    shell: () => literalShell(text),
    condition: () => ({ holds: true, source: conditionText(node) }),
    template: () => text,
    localPath() {
      throw new RangeError('no file is read for a label');
    },
  };
  for (const attempt of [input, { ...input, value: (): string => STAND_IN_ROOT + text }]) {
    try {
      return field.read(attempt);
    } catch {
      // The field takes no Jinja for its value.
    }
  }
  return [field.schema.type].flat().includes('array') ? [text] : text;
}
