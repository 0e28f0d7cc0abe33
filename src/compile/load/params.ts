import { resolve } from 'node:path';
import { child, nodeValue, valueNode } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import { toJson, type Json } from '../../spec/value.ts';
import type { Place } from '../../model/problem.ts';
import type { Problems } from '../../model/problems.ts';
import { declaredTypes } from '../schema/param-schema.ts';
import { checkParamSchema } from '../schema/param.ts';
import type { Entries } from './documents.ts';
import { isTrue, itemsOf, writtenText } from './nodes.ts';
import { besides } from './sources.ts';

export interface ParamInfo {
  readonly name: string;
  readonly type?: string;
  readonly description?: string;
  /** As written. */
  readonly default?: string;
  readonly choices?: readonly Json[];
  readonly required: boolean;
  readonly secret: boolean;
  /** Where to get it when neither the inventory nor the command line gives it. `file` is an absolute path. */
  readonly from?: { readonly env?: string; readonly file?: string; readonly command?: string };
  readonly place: Place;
}

/** A faulty declaration is reported and emptied, so that lint can go on. */
export function readParams(entries: Entries, problems: Problems): Entries {
  return new Map(
    [...entries].map(([name, entry]) => {
      const found = checkParamSchema(entry.node);
      problems.add(found);
      return [name, found.length === 0 ? entry : { ...entry, node: valueNode(null, entry.node.place) }];
    }),
  );
}

export function describeParams(params: Entries): ParamInfo[] {
  return [...params].map(([name, { keyPlace, node }]) => {
    const [fallback, choices, from] = [child(node, 'default'), child(node, 'enum'), child(node, 'from')];
    const file = writtenText(child(from, 'file'));
    return {
      name,
      type: declaredTypes(node).map(String).join(' or ') || undefined,
      description: writtenText(child(node, 'description')),
      default: fallback && asWritten(fallback),
      choices: choices && itemsOf(choices).map((choice) => toJson(nodeValue(choice))),
      required: isTrue(child(node, 'required')) && !fallback,
      secret: isTrue(child(node, 'secret')),
      from: from && {
        env: writtenText(child(from, 'env')),
        file: file && resolve(besides(keyPlace.file, file)),
        command: writtenText(child(from, 'command')),
      },
      place: keyPlace,
    };
  });
}

function asWritten(node: Node): string {
  if (node.type === 'scalar') return writtenText(node) ?? 'null';
  if (node.type === 'list') return `[${node.items.map(asWritten).join(', ')}]`;
  return `{${[...node.entries].map(([key, entry]) => `${key}: ${asWritten(entry.node)}`).join(', ')}}`;
}
