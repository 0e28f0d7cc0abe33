import type { JsonSchema } from '../../kinds/fields/kind.ts';
import { formats } from './formats.ts';
import { closedMap, oneOrList, text, type Properties } from './parts.ts';

const count: JsonSchema = { type: 'integer', minimum: 0 };
const number: JsonSchema = { type: 'number' };
const schema: JsonSchema = { type: ['object', 'boolean'] };
const schemas: JsonSchema = { type: 'array', minItems: 1 };
const schemaMap: JsonSchema = { type: 'object' };

/** The keywords that hold further schemas, by how they hold them. */
export const nestedKeywords = {
  one: ['items', 'additionalProperties', 'propertyNames', 'contains', 'not', 'if', 'then', 'else'],
  list: ['anyOf', 'oneOf', 'allOf'],
  map: ['properties', 'patternProperties', 'definitions', '$defs'],
} as const;

const each = (names: readonly string[], rule: JsonSchema): Properties =>
  Object.fromEntries(names.map((name) => [name, rule]));

/** JSON Schema draft 7, closed so that a misspelt constraint is an error and not silently no constraint. */
const keywords: Properties = {
  type: {
    description: "Without it, the default's type holds.",
    ...oneOrList({ type: 'string', enum: ['string', 'integer', 'number', 'boolean', 'array', 'object', 'null'] }),
  },
  description: { description: 'Shown by `--help` and `urk templates show`.', ...text },
  default: { description: 'The value when none is given.' },
  required: {
    description: '`true` if a value must be given; or the keys that a map must have.',
    anyOf: [{ type: 'boolean' }, { type: 'array', items: { type: 'string' } }],
  },
  enum: { description: 'The allowed values.', type: 'array', minItems: 1 },
  pattern: { description: 'A regular expression that text must match.', type: 'string' },
  format: { enum: Object.keys(formats) },
  const: {},
  ...each(['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'], number),
  multipleOf: { type: 'number', exclusiveMinimum: 0 },
  ...each(['minLength', 'maxLength', 'minItems', 'maxItems', 'minProperties', 'maxProperties'], count),
  ...each(['uniqueItems', 'deprecated'], { type: 'boolean' }),
  ...each(nestedKeywords.one, schema),
  ...each(nestedKeywords.list, schemas),
  ...each([...nestedKeywords.map, 'dependencies'], schemaMap),
  ...each(['title', '$comment', '$ref'], { type: 'string' }),
  examples: { type: 'array' },
};

export const paramSchemas = {
  param: closedMap({
    ...keywords,
    secret: { description: 'Masks the value everywhere that urk writes.', type: 'boolean' },
    from: {
      description: 'Where to get the value when neither the inventory nor the command line gives it.',
      ...closedMap({
        env: { description: 'An environment variable at the controller.', type: 'string', minLength: 1 },
        file: { description: 'A file at the controller.', type: 'string', minLength: 1 },
        command: {
          description: 'A shell command at the controller that prints the value.',
          type: 'string',
          minLength: 1,
        },
      }),
      minProperties: 1,
    },
  }),
  nestedParam: closedMap(keywords),
} satisfies Properties;
