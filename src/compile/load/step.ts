import { child } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import { kindKeys } from '../schema/step-keys.ts';
import { fieldsNode } from '../schema/step.ts';
import { unknownKind, validateStep } from '../schema/validate.ts';
import type { Phase, WrittenStep } from './documents.ts';
import { entriesOf, isTrue, nodesOf, writtenText } from './nodes.ts';
import type { Loader, OwnKinds } from './loader.ts';

/** Undefined for a step so malformed that the schema has refused it. */
export function readStep(
  node: Node,
  phase: Phase,
  position: number,
  ownKinds: OwnKinds,
  loader: Loader,
): WrittenStep | undefined {
  const written = node.type === 'scalar' ? new Map([['shell', node]]) : nodesOf(node);
  const [name = '', ...others] = kindKeys([...written.keys()], (key) => ownKinds.has(key) || loader.kinds.has(key));
  const body = written.get(name);
  if (body === undefined || others.length > 0) return undefined;
  const own = ownKinds.get(name);
  const kind = own?.outside ?? loader.kinds.get(name);
  if (!kind) {
    const place = entriesOf(node).get(name)?.keyPlace ?? node.place;
    loader.problems.add([unknownKind(name, place, [...loader.kinds.keys(), ...ownKinds.keys()])]);
    return undefined;
  }
  if (own) loader.problems.add(validateStep(node, kind));
  const options = new Map([...written].filter(([key]) => key !== name));
  const register = readRegister(options.get('register'));
  return {
    node,
    place: node.place,
    phase,
    position,
    kind,
    own,
    fields: nodesOf(fieldsNode(body, kind)),
    options,
    register,
  };
}

function readRegister(node: Node | undefined): WrittenStep['register'] {
  const name = writtenText(child(node, 'name') ?? node);
  return node && name ? { name, secret: isTrue(child(node, 'secret')), place: node.place } : undefined;
}
