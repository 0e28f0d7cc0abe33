import type { JsonSchema, Kind } from '../../kinds/fields/kind.ts';
import { asWritten, closedMap } from './parts.ts';

const schemas = new WeakMap<Kind, JsonSchema>();

/** The map of a kind's fields, as written. */
export function fieldsSchema(kind: Kind): JsonSchema {
  const known = schemas.get(kind);
  if (known) return known;
  const fields = Object.entries(kind.fields);
  const schema = closedMap(
    Object.fromEntries(
      fields.map(([name, field]) => [name, { description: field.description, ...asWritten(field.schema) }]),
    ),
    fields.filter(([, field]) => field.required).map(([name]) => name),
  );
  schemas.set(kind, schema);
  return schema;
}
