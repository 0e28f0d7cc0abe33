import type { ErrorObject } from 'ajv';
import type { JsonSchema } from '../../kinds/fields/kind.ts';
import { didYouMean } from '../../spec/suggest.ts';
import type { Json } from '../../spec/value.ts';
import { isSchema, isStandIn, listOf } from './parts.ts';
import { hasType, typeOf } from './quick-check.ts';

/** One fault, in words that never hold the value itself. */
export interface Violation {
  readonly path: readonly string[];
  readonly type: 'unknown-key' | 'missing-key' | 'bad-key' | 'bad-value';
  /** The key at fault in the map at `path`. */
  readonly key?: string;
  /** Follows the name of the value: `must be at least 1`. */
  readonly text: string;
  readonly suggestion?: string;
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a map',
  null: 'empty',
};

/** Boils ajv's errors down to one for each fault. */
export function violations(errors: readonly ErrorObject[]): Violation[] {
  const telling = errors.filter(({ keyword }) => keyword !== 'if' && keyword !== 'propertyNames');
  const found = pickBranches(telling);
  const mistyped = new Set(found.filter(({ keyword }) => keyword === 'type').map(({ instancePath }) => instancePath));
  return found.filter(({ keyword, instancePath }) => keyword !== 'enum' || !mistyped.has(instancePath)).map(violation);
}

/** Of a failed `anyOf`, keeps the errors of the branch whose type the value has; if there is none, the `anyOf` itself. */
function pickBranches(errors: readonly ErrorObject[]): ErrorObject[] {
  const kept: ErrorObject[] = [];
  for (const error of errors) {
    if (error.keyword !== 'anyOf' && error.keyword !== 'oneOf') {
      kept.push(error);
      continue;
    }
    // ajv lists the errors of the branches just before that of the whole.
    const isInside = ({ schemaPath, instancePath }: ErrorObject): boolean =>
      schemaPath.startsWith(`${error.schemaPath}/`) && `${instancePath}/`.startsWith(`${error.instancePath}/`);
    const inner = kept.splice(kept.findLastIndex((other) => !isInside(other)) + 1);
    const fitting = listOf(error.schema as Json)
      .map((branch, index) => ({
        branch,
        own: inner.filter(({ schemaPath }) => schemaPath.startsWith(`${error.schemaPath}/${index}/`)),
      }))
      .filter(({ branch }) => fitsType(branch, error.data as Json))
      .toSorted((left, right) => left.own.length - right.own.length);
    const best = fitting[0]?.own ?? [];
    kept.push(...(best.length > 0 ? best : [error]));
  }
  return kept;
}

function fitsType(schema: Json, data: Json): boolean {
  if (!isSchema(schema) || isStandIn(schema)) return false;
  if (schema.anyOf) return listOf(schema.anyOf).some((branch) => fitsType(branch, data));
  return schema.type === undefined || listOf(schema.type).some((type) => hasType(type, data));
}

function violation(error: ErrorObject): Violation {
  const path = error.instancePath
    .split('/')
    .slice(1)
    .map((part) => part.replaceAll('~1', '/').replaceAll('~0', '~'));
  const schema = (error.parentSchema ?? {}) as JsonSchema;
  const { additionalProperty, missingProperty } = error.params as Record<string, string | undefined>;
  if (additionalProperty !== undefined) {
    const known = Object.keys(isSchema(schema.properties) ? schema.properties : {}).filter((key) => key !== '$schema');
    const suggestion =
      didYouMean(additionalProperty, known) ?? (known.length > 0 ? `It takes ${known.join(', ')}.` : undefined);
    return {
      path,
      type: 'unknown-key',
      key: additionalProperty,
      text: `has no key "${additionalProperty}"`,
      suggestion,
    };
  }
  if (missingProperty !== undefined)
    return { path, type: 'missing-key', key: missingProperty, text: `needs "${missingProperty}"` };
  const text = demand(error, schema);
  const key = error.propertyName;
  if (key !== undefined) return { path, type: 'bad-key', key, text: `has the key "${key}", which ${text}` };
  const choices = listOf(schema.enum).filter((choice) => typeof choice === 'string');
  return {
    path,
    type: 'bad-value',
    text,
    suggestion: typeof error.data === 'string' ? didYouMean(error.data, choices) : undefined,
  };
}

function demand({ keyword, schema: rule, data, message, params }: ErrorObject, schema: JsonSchema): string {
  const shown = typeof rule === 'string' ? rule : JSON.stringify(rule);
  const count = (noun: string): string => `${shown} ${noun}${rule === 1 ? '' : 's'}`;
  if (keyword === 'oneOf' && params.passingSchemas) return 'must fit exactly one of its alternatives';
  if (['type', 'anyOf', 'oneOf'].includes(keyword) && data === null) return `must be ${expected(schema)}, but has no value`;
  if (['type', 'anyOf', 'oneOf'].includes(keyword))
    return `must be ${expected(schema)}, not ${TYPE_NAMES[typeOf(data)]}`;
  if (keyword === 'enum' || keyword === 'const') return `must be ${expected(schema)}`;
  if (keyword === 'pattern' && typeof schema.patternErrorMessage === 'string') return schema.patternErrorMessage;
  if (/^min(Length|Items|Properties)$/.test(keyword) && rule === 1) return 'must not be empty';
  const wording: Readonly<Record<string, string>> = {
    minimum: `must be at least ${shown}`,
    maximum: `must be at most ${shown}`,
    exclusiveMinimum: `must be more than ${shown}`,
    exclusiveMaximum: `must be less than ${shown}`,
    multipleOf: `must be a multiple of ${shown}`,
    minLength: `must have at least ${count('character')}`,
    maxLength: `must have at most ${count('character')}`,
    minItems: `must have at least ${count('item')}`,
    maxItems: `must have at most ${count('item')}`,
    uniqueItems: 'must not hold an item twice',
    pattern: `must match the pattern ${shown}`,
    format: `must be a valid ${shown}`,
    not: 'has a value that its schema rules out',
  };
  return wording[keyword] ?? message ?? 'is not valid';
}

/** What a schema allows, in words: `a whole number or a list`. */
export function expected(schema: JsonSchema): string {
  const words = [...new Set(alternatives(schema))];
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : (words[0] ?? 'any value');
}

function alternatives(schema: Json): string[] {
  if (!isSchema(schema) || isStandIn(schema)) return [];
  const choices = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (choices)
    return listOf(choices).map((choice) => (typeof choice === 'string' ? `"${choice}"` : JSON.stringify(choice)));
  if (typeof schema.patternErrorMessage === 'string') return [schema.patternErrorMessage.replace(/^must be /, '')];
  if (schema.type === undefined) return listOf(schema.anyOf ?? schema.oneOf).flatMap(alternatives);
  const types = listOf(schema.type).filter((type) => typeof type === 'string');
  const implied = types.includes('string') && types.includes('boolean') ? ['number', 'boolean', 'null'] : ['null'];
  return types.filter((type) => types.length === 1 || !implied.includes(type)).map((type) => TYPE_NAMES[type] ?? type);
}
