import { child, nodeValue } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import { SpecError } from '../../model/problem.ts';
import { isList, isMap, scalarText, toJson, type Json, type Value } from '../../spec/value.ts';
import { parseYaml } from '../../spec/yaml/parse.ts';
import { plainValue } from '../../spec/yaml/scalar.ts';
import { declaredTypes, paramSchema } from './param-schema.ts';
import { hasType } from './quick-check.ts';
import { schemaErrors } from './validator.ts';
import { violations, type Violation } from './violations.ts';

export { checkParamSchema } from './param-declaration.ts';

/**
 * Fills nested defaults, turns a number or yes/no that should be text into its spelling, and lists every violation.
 * Each follows the parameter's name (`must be at least 1`), and none holds the value.
 */
export function checkParam(declaration: Node, given: Value): { value: Value; violations: string[] } {
  const value = adapt(declaration, given);
  const found = violations(schemaErrors(paramSchema(declaration), toJson(value)));
  return { value, violations: [...new Set(found.map((violation) => describe(violation, isSecret(declaration))))] };
}

/** Reads `--set` text as the parameter's type asks. What does not fit stays text, for `checkParam` to refuse. */
export function paramFromText(declaration: Node, text: string): Value {
  const choices = child(declaration, 'enum');
  const choice =
    choices?.type === 'list' ? choices.items.map(nodeValue).find((item) => scalarText(item) === text) : undefined;
  if (choice !== undefined) return choice;
  const types = declaredTypes(declaration);
  const isCollection = /^\s*[[{]/.test(text);
  if (types.length === 0) {
    if (isSecret(declaration)) return text;
    const describesCollection = ['items', 'properties', 'anyOf', 'oneOf', '$ref'].some((keyword) =>
      child(declaration, keyword),
    );
    return (isCollection && describesCollection ? parseCollection(text) : plainValue(text)) ?? text;
  }
  if (types.every((type) => type === 'string')) return text;
  const typed = isCollection ? parseCollection(text) : plainValue(text.trim());
  if (typed !== undefined && typeof typed !== 'string' && fits(types, typed)) return typed;
  if (isCollection || types.includes('string') || !types.includes('array')) return text;
  const [items, parts] = [
    child(declaration, 'items'),
    text.trim() === '' ? [] : text.split(',').map((part) => part.trim()),
  ];
  return parts.map((part) => (items ? paramFromText(items, part) : (plainValue(part) ?? part)));
}

function parseCollection(text: string): Value | undefined {
  try {
    const { root } = parseYaml(text, '', { secret: true });
    return root && nodeValue(root);
  } catch (error) {
    if (error instanceof SpecError) return undefined;
    throw error;
  }
}

function adapt(schema: Node | undefined, value: Value): Value {
  if (schema?.type !== 'map') return value;
  if (isList(value)) return value.map((item) => adapt(child(schema, 'items'), item));
  if (!isMap(value)) {
    const types = declaredTypes(schema);
    return types.includes('string') && !fits(types, value) ? (scalarText(value) ?? value) : value;
  }
  const properties = child(schema, 'properties');
  const filled = new Map(value);
  for (const [name, { node }] of properties?.type === 'map' ? properties.entries : []) {
    const fallback = child(node, 'default');
    if (fallback && !filled.has(name)) filled.set(name, nodeValue(fallback));
  }
  return new Map(
    [...filled].map(([name, item]) => [
      name,
      adapt(child(properties, name) ?? child(schema, 'additionalProperties'), item),
    ]),
  );
}

function fits(types: readonly Json[], value: Value): boolean {
  const json = toJson(value);
  return types.some((type) => hasType(type, json));
}

function isSecret(declaration: Node): boolean {
  const flag = child(declaration, 'secret');
  return flag !== undefined && toJson(nodeValue(flag)) === true;
}

function describe({ path, type, text, suggestion }: Violation, secret: boolean): string {
  const where = path.map((part) => (/^\d+$/.test(part) ? `[${part}]` : `.${part}`)).join('');
  // The nearest allowed value would tell most of a secret.
  const hint = suggestion && !(secret && type === 'bad-value') ? `. ${suggestion.replace(/\.$/, '')}` : '';
  return `${text}${where && ` at ${where.replace(/^\./, '')}`}${hint}`;
}
