import { child, stringOf } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import type { Place, Problem } from '../../model/problem.ts';
import { checkNode, schemaProblem } from './check-node.ts';
import { nestedKeywords, paramSchemas } from './param-keywords.ts';
import { paramSchema } from './param-schema.ts';
import { compileSchema } from './validator.ts';

const KEYWORD_HABITS: Readonly<Record<string, string>> = {
  choices: 'enum',
  options: 'enum',
  min: 'minimum',
  max: 'maximum',
  value: 'default',
  sensitive: 'secret',
  no_log: 'secret',
  elements: 'items',
  help: 'description',
};
const TYPE_HABITS: Readonly<Record<string, string>> = {
  str: 'string',
  text: 'string',
  path: 'string',
  int: 'integer',
  float: 'number',
  bool: 'boolean',
  list: 'array',
  dict: 'object',
  map: 'object',
};

/** What is wrong with a parameter's declaration. `checkParam` may be given only one that passes. */
export function checkParamSchema(declaration: Node): Problem[] {
  if (declaration.type === 'scalar' && declaration.value === null) return [];
  if (declaration.type !== 'map') {
    const suggestion = 'For a default, write { default: ... }. A fixed value goes in "vars".';
    return [
      schemaProblem('a parameter must be a map such as { type: string }, or empty', declaration.place, suggestion),
    ];
  }
  const levels = [declaration, ...nestedSchemas(declaration)];
  const problems = levels.flatMap((level) => levelProblems(level, level === declaration ? 'param' : 'nestedParam'));
  const needsCompiler = levels.some((level) => child(level, '$ref') ?? child(level, 'dependencies'));
  return problems.length === 0 && needsCompiler ? compileProblems(declaration) : problems;
}

function nestedSchemas(schema: Node): Node[] {
  const members = (node: Node | undefined): readonly Node[] =>
    node?.type === 'list'
      ? node.items
      : node?.type === 'map'
        ? [...node.entries.values()].map((entry) => entry.node)
        : [];
  const direct = [
    ...nestedKeywords.one.map((keyword) => child(schema, keyword)).filter((node) => node?.type === 'map'),
    ...[...nestedKeywords.list, ...nestedKeywords.map].flatMap((keyword) => members(child(schema, keyword))),
  ].filter((node) => node.type !== 'scalar' || (node.value !== null && typeof node.value !== 'boolean'));
  return direct.flatMap((node) => [node, ...nestedSchemas(node)]);
}

function levelProblems(level: Node, schemaName: keyof typeof paramSchemas): Problem[] {
  const advise = (key: string): string | undefined =>
    key === 'secret' ? 'Mark the whole parameter as secret.' : write(KEYWORD_HABITS, key);
  const type = child(level, 'type');
  const label = schemaName === 'param' ? 'a parameter' : 'a schema';
  const problems = checkNode(withNullAsText(level), paramSchemas[schemaName], { label, schemaName, advise }).map(
    (problem) =>
      problem.place === type?.place
        ? { ...problem, suggestion: write(TYPE_HABITS, stringOf(type) ?? '') ?? problem.suggestion }
        : problem,
  );
  const [pattern, byPattern] = [child(level, 'pattern'), child(level, 'patternProperties')];
  return [
    ...problems,
    ...(pattern ? patternProblems(stringOf(pattern) ?? '', pattern.place) : []),
    ...(byPattern?.type === 'map'
      ? [...byPattern.entries].flatMap(([key, { keyPlace }]) => patternProblems(key, keyPlace))
      : []),
  ];
}

/** `type: [string, null]` means the type "null". */
function withNullAsText(level: Node): Node {
  const type = child(level, 'type');
  if (level.type !== 'map' || type?.type !== 'list') return level;
  const items = type.items.map((item) =>
    item.type === 'scalar' && item.value === null ? { ...item, value: 'null' } : item,
  );
  return { ...level, entries: new Map(level.entries).set('type', { keyPlace: type.place, node: { ...type, items } }) };
}

function write(hints: Readonly<Record<string, string>>, word: string): string | undefined {
  return Object.hasOwn(hints, word) ? `Write "${hints[word]}".` : undefined;
}

function patternProblems(pattern: string, place: Place): Problem[] {
  try {
    RegExp(pattern, 'u');
    return [];
  } catch (error) {
    const reason = (error as Error).message.split(': ').at(-1)?.toLowerCase();
    return [schemaProblem(`this is not a valid regular expression: ${reason}`, place)];
  }
}

function compileProblems(declaration: Node): Problem[] {
  try {
    // Running it once also finds a `$ref` that only leads back to itself.
    compileSchema(paramSchema(declaration))(null);
    return [];
  } catch (error) {
    const reason = error instanceof RangeError ? '"$ref" leads back to itself' : (error as Error).message;
    return [schemaProblem(`this schema cannot be used: ${reason}`, declaration.place)];
  }
}
