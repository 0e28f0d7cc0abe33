import type { JsonSchema } from '../../kinds/fields/kind.ts';
import type { Json } from '../../spec/value.ts';

export type Properties = Readonly<Record<string, JsonSchema>>;

const JINJA = '\\{[{%]';
/** Also lets editors, which read YAML 1.2, accept an unquoted `yes`. */
export const BOOLEAN_WORDS = '^([Tt]rue|TRUE|[Ff]alse|FALSE|[Yy]es|YES|[Nn]o|NO|[Oo]n|ON|[Oo]ff|OFF)$';

export const text: JsonSchema = { type: ['string', 'number', 'boolean'] };
export const identifier: JsonSchema = matching(
  '^[A-Za-z_][A-Za-z0-9_]*$',
  'a name of letters, digits and "_" that does not start with a digit',
);

/** `expected` ends the sentence "must be ...". Editors show `patternErrorMessage` too. */
export function matching(pattern: string, expected: string): JsonSchema {
  return { type: 'string', pattern, patternErrorMessage: `must be ${expected}` };
}

export function oneOrList(item: JsonSchema): JsonSchema {
  return { anyOf: [item, { type: 'array', items: item }] };
}

export function closedMap(properties: Properties, required: readonly string[] = []): JsonSchema {
  return { type: 'object', properties, additionalProperties: false, ...(required.length > 0 && { required }) };
}

export function isSchema(value: Json | undefined): value is JsonSchema {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function listOf(value: Json | undefined): readonly Json[] {
  return Array.isArray(value) ? (value as readonly Json[]) : value === undefined ? [] : [value];
}

/** The schema of a value as written: it and every part of it may be Jinja, and text may look like a number or `yes`. */
export function asWritten(schema: JsonSchema): JsonSchema {
  const widened = widen(schema);
  const constrained = ['enum', 'const', 'pattern', 'maxLength', 'minLength', 'format'].some(
    (keyword) => keyword in schema,
  );
  if (listOf(schema.type).includes('string') && !constrained) return widened;
  const types = listOf(schema.type);
  const patterns = [JINJA, types.includes('boolean') && BOOLEAN_WORDS, types.includes('integer') && '^[-+]?\\d+$'];
  const standIn = { type: 'string', pattern: patterns.filter(Boolean).join('|') };
  return { anyOf: [...(Object.keys(widened).join() === 'anyOf' ? listOf(widened.anyOf) : [widened]), standIn] };
}

/** The branch that `asWritten` adds for text that stands in for the value. Messages and docs leave it out. */
export function isStandIn({ pattern }: JsonSchema): boolean {
  return typeof pattern === 'string' && pattern.startsWith(JINJA);
}

function widen(schema: JsonSchema): JsonSchema {
  const { type, items, properties, additionalProperties, anyOf, oneOf } = schema;
  const { oneOf: _, ...rest } = schema;
  const types = listOf(type);
  // A number has no length or pattern to check, so a field that constrains its text checks the spelling when it reads it.
  const isText = types.includes('string') && schema.enum === undefined && schema.patternErrorMessage === undefined;
  const branches = anyOf ?? oneOf;
  return {
    ...rest,
    ...(isText && { type: [...new Set([...types, 'number', 'boolean'])] }),
    ...(isSchema(items) && { items: asWritten(items) }),
    ...(isSchema(properties) && { properties: mapSchemas(properties, asWritten) }),
    ...(isSchema(additionalProperties) && { additionalProperties: asWritten(additionalProperties) }),
    ...(branches && { anyOf: listOf(branches).filter(isSchema).map(widen) }),
  };
}

export function mapSchemas(schemas: JsonSchema, change: (schema: JsonSchema) => JsonSchema): JsonSchema {
  return Object.fromEntries(
    Object.entries(schemas).map(([name, schema]) => [name, isSchema(schema) ? change(schema) : schema]),
  );
}
