import type { JsonSchema } from '../../kinds/fields/kind.ts';
import { child, nodeValue } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import { isList, isMap, scalarText, toJson, type Json, type Value } from '../../spec/value.ts';
import { nestedKeywords } from './param-keywords.ts';
import { listOf } from './parts.ts';

const schemas = new WeakMap<Node, JsonSchema>();

/** The plain JSON Schema that a parameter's declaration stands for. */
export function paramSchema(declaration: Node): JsonSchema {
  const schema = schemas.get(declaration) ?? convert(declaration);
  schemas.set(declaration, schema);
  return schema;
}

/** As declared; else that of the default; else none. */
export function declaredTypes(declaration: Node | undefined): readonly Json[] {
  const type = child(declaration, 'type');
  // An unquoted `null` in the list of types is YAML's null.
  if (type) return listOf(toJson(nodeValue(type))).map((name) => name ?? 'null');
  const fallback = child(declaration, 'default');
  const describesItself = ['enum', 'anyOf', 'oneOf', '$ref'].some((keyword) => child(declaration, keyword));
  return fallback && !describesItself ? typesLike(nodeValue(fallback)) : [];
}

function typesLike(value: Value): string[] {
  if (isList(value)) return ['array'];
  if (isMap(value)) return ['object'];
  const json = toJson(value);
  if (typeof json === 'number')
    return [Number.isInteger(json) && !scalarText(value)?.includes('.') ? 'integer' : 'number'];
  // A default that is one expression has the type of its result, which is not known here.
  if (json === null || (typeof json === 'string' && /^\{\{(?:(?!\}\})[^])*\}\}$/.test(json))) return [];
  return [typeof json];
}

function convert(declaration: Node): JsonSchema {
  if (declaration.type !== 'map') return {};
  const schema: Record<string, Json> = {};
  const nested = (node: Node): Json =>
    node.type === 'scalar' && node.value !== null ? toJson(node.value) : convert(node);
  for (const [keyword, { node }] of declaration.entries) {
    if (['secret', 'from', 'type', 'required', 'default'].includes(keyword)) continue;
    if (isOneOf(nestedKeywords.one, keyword)) schema[keyword] = nested(node);
    else if (isOneOf(nestedKeywords.list, keyword) && node.type === 'list') schema[keyword] = node.items.map(nested);
    else if (isOneOf(nestedKeywords.map, keyword) && node.type === 'map') {
      schema[keyword] = Object.fromEntries([...node.entries].map(([name, entry]) => [name, nested(entry.node)]));
    } else schema[keyword] = toJson(nodeValue(node));
  }
  const types = declaredTypes(declaration);
  if (types.length > 0) schema.type = types;
  const choices = child(declaration, 'enum');
  if (choices?.type === 'list' && types.length === 1 && types[0] === 'string') {
    schema.enum = choices.items.map(nodeValue).map((choice) => scalarText(choice) ?? toJson(choice));
  }
  const required = requiredKeys(declaration);
  if (required.length > 0) schema.required = required;
  const fallback = child(declaration, 'default');
  if (fallback?.type !== 'scalar' || fallback.value !== null) return schema;
  const { definitions = {}, $defs = {} } = schema;
  return { anyOf: [schema, { type: 'null' }], ...((schema.definitions ?? schema.$defs) && { definitions, $defs }) };
}

/** Those listed, and those whose own schema says `required: true`, as a parameter's does. */
function requiredKeys(declaration: Node): Json[] {
  const [listed, properties] = [child(declaration, 'required'), child(declaration, 'properties')];
  const names = properties?.type === 'map' ? [...properties.entries.keys()] : [];
  const marked = names.filter((name) => {
    const flag = child(child(properties, name), 'required');
    return flag !== undefined && toJson(nodeValue(flag)) === true;
  });
  return [...new Set([...(listed?.type === 'list' ? listOf(toJson(nodeValue(listed))) : []), ...marked])];
}

function isOneOf(names: readonly string[], name: string): boolean {
  return names.includes(name);
}
