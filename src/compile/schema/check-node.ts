import type { JsonSchema } from '../../kinds/fields/kind.ts';
import { child, nodeValue } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import type { Place, Problem } from '../../model/problem.ts';
import { toJson } from '../../spec/value.ts';
import { schemaErrors } from './validator.ts';
import { violations, type Violation } from './violations.ts';

export interface Subject {
  /** What messages call the node: `a task`, `"file"`. */
  readonly label: string;
  /** The name of one of urk's own schemas. */
  readonly schemaName?: string;
  /** Better advice for an unknown key than the nearest known one. */
  readonly advise?: (key: string) => string | undefined;
}

/** Validates a node, and gives each fault its place. */
export function checkNode(node: Node, schema: JsonSchema, subject: Subject): Problem[] {
  const found = violations(schemaErrors(schema, toJson(nodeValue(node)), subject.schemaName));
  const problems = found.map((violation) => locate(node, violation, subject));
  // A misspelt key is one fault, not also a missing key.
  const isMeant = (key: string | undefined): boolean =>
    problems.some(({ rule, suggestion }) => rule === 'unknown-key' && suggestion?.includes(`"${key}"`));
  return problems.filter((_, index) => found[index]?.type !== 'missing-key' || !isMeant(found[index].key));
}

export function schemaProblem(message: string, place: Place, suggestion?: string, rule = 'schema'): Problem {
  return { rule, severity: 'error', message, place, suggestion };
}

export function keyPlace(node: Node, key: string): Place {
  return (node.type === 'map' ? node.entries.get(key)?.keyPlace : undefined) ?? node.place;
}

function locate(root: Node, { path, type, key, text, suggestion }: Violation, { label, advise }: Subject): Problem {
  let node = root;
  let name = label;
  for (const part of path) {
    name = node.type === 'list' ? `an item of ${name}` : `"${part}"`;
    node = (node.type === 'list' ? node.items[Number(part)] : child(node, part)) ?? node;
  }
  const message = `${name} ${text}`;
  if (key === undefined || type === 'missing-key') return schemaProblem(message, node.place, suggestion);
  if (type === 'bad-key') return schemaProblem(message, keyPlace(node, key));
  const advice = splitTextAdvice(node, key) ?? (path.length === 0 ? advise?.(key) : undefined);
  return schemaProblem(message, keyPlace(node, key), advice ?? suggestion, 'unknown-key');
}

/** In `{ line: a, b }` the comma ends the text, and what follows becomes a key with no value. */
function splitTextAdvice(map: Node, key: string): string | undefined {
  const { excerpt = '', column } = keyPlace(map, key);
  const [before, after] = [excerpt.slice(0, column - 1), excerpt.slice(column - 1 + key.length)];
  if (!/,\s*$/.test(before) || !/^\s*[,}]/.test(after)) return undefined;
  return 'Inside { }, a comma ends unquoted text. Put the text before this in quotes, with its comma.';
}
