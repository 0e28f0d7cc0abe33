import { resolve } from 'node:path';
import { defineKind, type Field, type Kind } from '../../kinds/fields/kind.ts';
import { child, valueNode } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import { specError } from '../../model/problem.ts';
import { didYouMean } from '../../spec/suggest.ts';
import type { Value } from '../../spec/value.ts';
import { validateDocument } from '../schema/validate.ts';
import { innerKind } from './inner-kind.ts';
import type { Entries, OwnKind } from './documents.ts';
import { entriesOf, isTrue, nodesOf } from './nodes.ts';
import { readParams } from './params.ts';
import type { Loader, OwnKinds } from './loader.ts';
import { usedKindsFile } from './use.ts';
import { builtInKinds } from '../../kinds/index.ts';
import { reservedKinds } from '../schema/first-release.ts';

export function readOwnKinds(entries: Entries, loader: Loader): OwnKinds {
  const kinds = new Map<string, OwnKind>();
  for (const [name, { keyPlace, node }] of entries) {
    // A program's own kind is as firmly taken as a reserved one.
    if (reservedKinds.has(name) || loader.kinds.get(name) !== builtInKinds.get(name)) {
      loader.problems.error(
        'reserved-name',
        `there is a kind "${name}" already`,
        keyPlace,
        'Give this one another name.',
      );
      continue;
    }
    const definition = loader.problems.attempt(() => followUse(name, node, [], loader));
    if (definition) kinds.set(name, ownKind(name, definition, definition !== node, loader));
  }
  return kinds;
}

function followUse(name: string, node: Node, visited: readonly string[], loader: Loader): Node {
  const target = child(node, 'use');
  if (!target) return node;
  const file = usedKindsFile(target);
  if (visited.includes(resolve(file))) {
    throw specError('use-cycle', `the kind "${name}" is taken from file to file and defined in none`, target.place);
  }
  const root = loader.sources.document(file, loader.problems, target.place);
  loader.problems.add(validateDocument(root, 'playbook', loader.kinds));
  const offered = nodesOf(child(root, 'kinds'));
  const found = offered.get(name);
  if (found) return followUse(name, found, [...visited, resolve(file)], loader);
  throw specError('unknown-kind', `${file} defines no kind "${name}"`, target.place, didYouMean(name, offered.keys()));
}

function ownKind(name: string, definition: Node, imported: boolean, loader: Loader): OwnKind {
  const params = readParams(entriesOf(child(definition, 'params')), loader.problems);
  const inside = innerKind(name, child(definition, 'check') !== undefined);
  const body = new Map([...nodesOf(definition)].filter(([key]) => Object.hasOwn(inside.fields, key)));
  const values = new Map([...params.keys()].map((param) => [param, `{{ ${param} | default(omit) }}`]));
  body.set('params', valueNode(values, definition.place));
  return { params, inside, outside: outerKind(inside, params), body, imported };
}

/** The values are checked once they are rendered, so the schema only knows their names. */
function outerKind(inside: Kind, params: Entries): Kind {
  const fields = [...params].map(([name, { node }]): [string, Field<Value>] => {
    const required = isTrue(child(node, 'required')) && !child(node, 'default');
    return [name, { description: name, schema: {}, required, read: (input) => input.value() }];
  });
  const required = fields.filter(([, field]) => field.required);
  const [only, ...others] = required.length > 0 ? required : fields;
  return defineKind({
    ...inside,
    fields: Object.fromEntries(fields),
    shorthand: others.length > 0 ? undefined : only?.[0],
  });
}
