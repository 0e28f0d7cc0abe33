import { reservedKinds, reservedOptions } from '../compile/schema/first-release.ts';
import { stepListKeys } from '../compile/schema/keys.ts';
import { fieldsSchema } from '../compile/schema/kind-schema.ts';
import { levelSchemas, stepOptions } from '../compile/schema/levels.ts';
import { nestedKeywords, paramSchemas } from '../compile/schema/param-keywords.ts';
import { asWritten, BOOLEAN_WORDS, isSchema, listOf, type Properties } from '../compile/schema/parts.ts';
import type { JsonSchema, Kind } from '../kinds/fields/kind.ts';
import type { Json } from '../spec/value.ts';

const ref = (name: string): JsonSchema => ({ $ref: `#/definitions/${name}` });
const needs = (...keys: string[]): JsonSchema[] => keys.map((key) => ({ required: [key] }));

/** urk validates a spec level by level. These join the levels, for editors and other validators. Each stands alone. */
export function publishedSchemas(kinds: readonly Kind[]): Record<string, Json> {
  const step = { step: stepSchema(kinds), builtInStep: builtInStep(kinds) };
  const task = { task: taskSchema(), builtInTask: builtInTask(), ...step };
  const file = {
    param: paramSchema(paramSchemas.param),
    nestedParam: paramSchema(paramSchemas.nestedParam),
    kind: {
      ...extend(levelSchemas.ownKind, { params: { additionalProperties: ref('param') } }),
      oneOf: needs('apply', 'use'),
    },
    ...task,
  };
  const plays = extend(levelSchemas.plays, {
    params: { additionalProperties: ref('param') },
    plays: { items: fileSchema(levelSchemas.play) },
  });
  const playbook = {
    type: 'object',
    ...conditional({ required: ['plays'] }, plays, fileSchema(levelSchemas.playbook)),
  };
  return {
    playbook: publish('urk playbook', playbook, file),
    template: publish('urk template', fileSchema(levelSchemas.template), file),
    task: publish('urk task of built-in kinds', { allOf: [ref('task'), ref('builtInTask')] }, task),
    step: publish('urk step of a built-in kind', { allOf: [ref('step'), ref('builtInStep')] }, step),
  };
}

function publish(title: string, schema: JsonSchema, definitions: Properties): Json {
  return portable({ $schema: 'http://json-schema.org/draft-07/schema#', title, ...schema, definitions });
}

/** Strict validators refuse unknown keywords, and YAML 1.2 readers hand `yes` over as text. */
function portable(json: Json): Json {
  if (!isSchema(json)) return Array.isArray(json) ? listOf(json).map(portable) : json;
  const entries = Object.entries(json).filter(([key]) => key !== 'patternErrorMessage');
  const schema = Object.fromEntries(entries.map(([key, value]) => [key, portable(value)]));
  return schema.type === 'boolean' ? { ...schema, type: ['boolean', 'string'], pattern: BOOLEAN_WORDS } : schema;
}

function conditional(condition: JsonSchema, holds: Json, fails: Json): JsonSchema {
  // oxlint-disable-next-line unicorn/no-thenable -- JSON Schema's keyword
  return { if: condition, then: holds, else: fails };
}

/** Adds keywords to some of a map's properties. */
function extend(schema: JsonSchema, additions: Properties): JsonSchema {
  const properties = schema.properties as Properties;
  const extended = Object.entries(additions).map(([key, more]) => [key, { ...properties[key], ...more }] as const);
  return { ...schema, properties: { ...properties, ...Object.fromEntries(extended) } };
}

/** Only in a file without `kinds` is an unknown key of a step surely wrong. */
function fileSchema(level: JsonSchema): JsonSchema {
  const members = (name: string): JsonSchema => ({ additionalProperties: ref(name) });
  const onlyBuiltIn = { required: ['tasks'], properties: { tasks: { type: 'object', ...members('builtInTask') } } };
  return {
    ...extend(level, { params: members('param'), kinds: members('kind'), tasks: members('task') }),
    ...conditional({ required: ['kinds'] }, true, onlyBuiltIn),
  };
}

function paramSchema(level: JsonSchema): JsonSchema {
  const nested = { anyOf: [{ type: 'boolean' }, ref('nestedParam')] };
  const additions = [
    ...nestedKeywords.one.map((keyword) => [keyword, nested] as const),
    ...nestedKeywords.list.map((keyword) => [keyword, { items: nested }] as const),
    ...nestedKeywords.map.map((keyword) => [keyword, { additionalProperties: nested }] as const),
  ];
  return { ...extend(level, Object.fromEntries<JsonSchema>(additions)), type: ['object', 'null'] };
}

function stepLists(step: string): Properties {
  return Object.fromEntries(stepListKeys.map((key) => [key, { type: 'array', items: ref(step) }]));
}

function taskSchema(): JsonSchema {
  const map = {
    ...extend(levelSchemas.task, stepLists('step')),
    oneOf: needs('steps', 'use'),
    dependencies: { with: ['use'], each_as: ['for_each'] },
  };
  return conditional({ type: 'array' }, { type: 'array', items: ref('step') }, map);
}

function builtInTask(): JsonSchema {
  return { type: ['array', 'object'], items: ref('builtInStep'), properties: stepLists('builtInStep') };
}

function stepSchema(kinds: readonly Kind[]): JsonSchema {
  return {
    description: 'A shell command, or a map with one kind and its options.',
    type: ['object', 'string', 'number', 'boolean'],
    // A file's own kind may have any name that is not reserved. An editor still completes the built-in one.
    properties: Object.fromEntries(
      stepKeys(kinds).map(([key, schema]) => [
        key,
        isReserved(key) ? schema : { description: schema.description ?? '', anyOf: [schema, true] },
      ]),
    ),
    dependencies: { each_as: ['for_each'] },
  };
}

function stepKeys(kinds: readonly Kind[]): (readonly [string, JsonSchema])[] {
  return [...kinds.map((kind) => [kind.name, kindSchema(kind)] as const), ...Object.entries(stepOptions)];
}

function isReserved(key: string): boolean {
  return reservedKinds.has(key) || reservedOptions.has(key);
}

function builtInStep(kinds: readonly Kind[]): JsonSchema {
  const names = kinds.map(({ name }) => name);
  const oneKind = {
    type: 'object',
    propertyNames: { enum: [...names, ...Object.keys(stepOptions)] },
    oneOf: needs(...names),
    properties: Object.fromEntries(
      stepKeys(kinds).flatMap(([key]) => (isReserved(key) ? [] : [[key, ref(`step/properties/${key}/anyOf/0`)]])),
    ),
  };
  return conditional({ type: 'object' }, oneKind, true);
}

function kindSchema(kind: Kind): JsonSchema {
  const fields = fieldsSchema(kind);
  const required = listOf(fields.required);
  const shorthand = kind.shorthand === undefined ? undefined : kind.fields[kind.shorthand];
  const forms = [
    fields,
    ...(shorthand && required.every((name) => name === kind.shorthand) ? [asWritten(shorthand.schema)] : []),
    ...(required.length === 0 ? [{ type: 'null' }] : []),
  ];
  return { description: kind.description, ...(forms.length > 1 ? { anyOf: forms } : fields) };
}
