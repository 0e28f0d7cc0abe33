import type { Ajv, ErrorObject, Options } from 'ajv';
import { createRequire } from 'node:module';
import type { JsonSchema } from '../../kinds/fields/kind.ts';
import type { Json } from '../../spec/value.ts';
import { formats } from './formats.ts';
import { precompiled, type Validator } from './precompiled.ts';
import { surelyValid } from './quick-check.ts';

export const ajvOptions: Options = {
  allErrors: true,
  verbose: true,
  strict: false,
  ownProperties: true,
  validateSchema: false,
  meta: false,
  logger: false,
};

const validators = new WeakMap<JsonSchema, Validator>();
let ajv: Ajv | undefined;

/** ajv's errors for `data`. `name` is given for urk's own schemas, which the build compiles ahead. */
export function schemaErrors(schema: JsonSchema, data: Json, name = ''): readonly ErrorObject[] {
  let validator = validators.get(schema) ?? precompiled.get(name)?.();
  if (!validator && surelyValid(schema, data)) return [];
  validator ??= compileSchema(schema);
  validators.set(schema, validator);
  return validator(data) ? [] : (validator.errors ?? []);
}

/** Throws if ajv cannot use the schema. Its compiler takes 50 ms to load, so that waits until here. */
export function compileSchema(schema: JsonSchema): Validator {
  ajv ??= new (createRequire(import.meta.url)('ajv') as typeof import('ajv')).Ajv({ ...ajvOptions, formats });
  return ajv.compile(schema);
}
