import { Ajv } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import type { Plugin } from 'esbuild';
import { dirname } from 'node:path';
import { fieldsSchema } from '../compile/schema/kind-schema.ts';
import { levelSchemas } from '../compile/schema/levels.ts';
import { paramSchemas } from '../compile/schema/param-keywords.ts';
import { ajvOptions } from '../compile/schema/validator.ts';
import { builtInKinds } from '../kinds/index.ts';
import type { JsonSchema } from '../kinds/fields/kind.ts';

/** Swaps in ajv's standalone code for urk's own schemas, so that checking a spec does not load ajv's compiler. */
export function precompiledValidators(): Plugin {
  return {
    name: 'precompiled-validators',
    setup(build): void {
      build.onLoad({ filter: /compile[\\/]schema[\\/]precompiled\.ts$/ }, ({ path }) => ({
        contents: moduleSource(),
        resolveDir: dirname(path),
        loader: 'js',
      }));
    },
  };
}

function moduleSource(): string {
  const schemas: [string, JsonSchema][] = [
    ...Object.entries({ ...levelSchemas, ...paramSchemas }),
    ...[...builtInKinds].map(([name, kind]): [string, JsonSchema] => [`kind:${name}`, fieldsSchema(kind)]),
  ];
  const entries = schemas.map(([name, schema]) => `[${JSON.stringify(name)}, ${factorySource(schema)}]`);
  return `export const precompiled = new Map([${entries.join(',\n')}]);`;
}

/** A function, so that only the validators of the kinds in use are ever set up. */
function factorySource(schema: JsonSchema): string {
  const ajv = new Ajv({ ...ajvOptions, code: { source: true } });
  const code = standalone.default(ajv, ajv.compile(withoutDescriptions(schema)));
  return `() => { const module = {}; ${code.replace('"use strict";', '')}; return module.exports; }`;
}

function withoutDescriptions(schema: JsonSchema): JsonSchema {
  const drop = (key: string, value: unknown): unknown =>
    key === 'description' && typeof value === 'string' ? undefined : value;
  return JSON.parse(JSON.stringify(schema, drop)) as JsonSchema;
}
