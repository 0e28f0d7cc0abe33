import type { JsonSchema } from '../../kinds/fields/kind.ts';
import type { Json } from '../../spec/value.ts';
import { formats } from './formats.ts';
import { isSchema, listOf } from './parts.ts';

type Keyword = (rule: Json, data: Json, schema: JsonSchema) => boolean;

/**
 * True only if ajv would accept `data`. False means "ask ajv": the data is wrong, or the schema uses a rarer keyword.
 * This keeps ajv's compiler out of the usual run.
 */
export function surelyValid(schema: Json | undefined, data: Json): boolean {
  if (!isSchema(schema)) return schema === true || schema === undefined;
  return Object.entries(schema).every(
    ([name, rule]) => ANNOTATIONS.has(name) || (Object.hasOwn(keywords, name) && keywords[name]?.(rule, data, schema)),
  );
}

export function hasType(type: Json, data: Json): boolean {
  return type === 'integer' ? Number.isInteger(data) : type === typeOf(data);
}

export function typeOf(data: unknown): string {
  return data === null ? 'null' : Array.isArray(data) ? 'array' : typeof data;
}

const ANNOTATIONS = new Set([
  'description',
  'title',
  'default',
  'examples',
  'deprecated',
  '$comment',
  'patternErrorMessage',
]);

const forNumber =
  (test: (data: number, rule: number) => boolean): Keyword =>
  (rule, data) =>
    typeof data !== 'number' || test(data, Number(rule));
const forText =
  (test: (data: string, rule: Json) => boolean): Keyword =>
  (rule, data) =>
    typeof data !== 'string' || test(data, rule);
const forList =
  (test: (data: readonly Json[], rule: Json) => boolean): Keyword =>
  (rule, data) =>
    !Array.isArray(data) || test(listOf(data), rule);
const forMap =
  (test: (data: JsonSchema, rule: Json, schema: JsonSchema) => boolean): Keyword =>
  (rule, data, schema) =>
    !isSchema(data) || test(data, rule, schema);
const declares = (properties: Json | undefined, key: string): properties is JsonSchema =>
  isSchema(properties) && Object.hasOwn(properties, key);

const keywords: Readonly<Record<string, Keyword>> = {
  type: (rule, data) => listOf(rule).some((type) => hasType(type, data)),
  enum: (rule, data) => listOf(rule).includes(data),
  const: (rule, data) => rule === data,
  anyOf: (rule, data) => listOf(rule).some((branch) => surelyValid(branch, data)),
  allOf: (rule, data) => listOf(rule).every((branch) => surelyValid(branch, data)),
  minimum: forNumber((data, rule) => data >= rule),
  maximum: forNumber((data, rule) => data <= rule),
  exclusiveMinimum: forNumber((data, rule) => data > rule),
  exclusiveMaximum: forNumber((data, rule) => data < rule),
  minLength: forText((data, rule) => Array.from(data).length >= Number(rule)),
  maxLength: forText((data, rule) => data.length <= Number(rule)),
  pattern: forText((data, rule) => typeof rule === 'string' && new RegExp(rule, 'u').test(data)),
  format: forText((data, rule) => typeof rule === 'string' && formats[rule]?.(data) === true),
  minItems: forList((data, rule) => data.length >= Number(rule)),
  maxItems: forList((data, rule) => data.length <= Number(rule)),
  uniqueItems: forList((data) => data.every((item) => typeof item !== 'object') && new Set(data).size === data.length),
  items: forList((data, rule) => data.every((item) => surelyValid(rule, item))),
  minProperties: forMap((data, rule) => Object.keys(data).length >= Number(rule)),
  required: forMap((data, rule) => listOf(rule).every((key) => typeof key === 'string' && Object.hasOwn(data, key))),
  propertyNames: forMap((data, rule) => Object.keys(data).every((key) => surelyValid(rule, key))),
  properties: forMap((data, rule) =>
    Object.entries(data).every(([key, item]) => !declares(rule, key) || surelyValid(rule[key], item)),
  ),
  additionalProperties: forMap((data, rule, { properties }) =>
    Object.entries(data).every(([key, item]) => declares(properties, key) || surelyValid(rule, item)),
  ),
};
