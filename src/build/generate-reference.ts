import { expected } from '../compile/schema/violations.ts';
import type { Nature } from '../model/task.ts';
import type { Field, Kind } from '../kinds/fields/kind.ts';

const INTRODUCTION = `<!-- Generated from src/kinds by "npm run generate". Edit the kinds, not this page. -->

# Kinds of step

A step is one kind as its key, plus the options in [the language](language.md). Any field may be a \`{{ template }}\`.
Paths to local files are relative to the file that names them.`;

const GROUPS: readonly (readonly [Nature, title: string, lead: string])[] = [
  ['command', 'Commands', 'A command runs once, and again when [the cache](cache.md) says so.'],
  ['resource', 'Resources', 'A resource is checked on every run, and acts only on a difference.'],
  ['query', 'Queries', 'A query runs on every run. It changes nothing on the host and breaks no cache.'],
];

/** The page docs/kinds.md. */
export function kindsReference(kinds: readonly Kind[]): string {
  const sorted = kinds.toSorted((left, right) => (left.name < right.name ? -1 : 1));
  const ofNature = (nature: Nature): Kind[] => sorted.filter((kind) => kind.nature(fallbacks(kind)) === nature);
  const index = GROUPS.flatMap(([nature]) =>
    ofNature(nature).map(({ name, description }) => [
      `[\`${name}\`](#${name})`,
      nature,
      description.split('\n\n')[0] ?? '',
    ]),
  );
  const sections = GROUPS.flatMap(([nature, title, lead]) => [
    `## ${title}`,
    lead,
    ...ofNature(nature).flatMap(section),
  ]);
  return `${[INTRODUCTION, table(['Kind', 'Nature', 'What it does'], index), ...sections].join('\n\n')}\n`;
}

function fallbacks({ fields }: Kind): Record<string, unknown> {
  return Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field.fallback]));
}

function section({ name, description, fields, shorthand, example }: Kind): string[] {
  const rows = Object.entries(fields).map(([key, field]) => [
    `\`${key}\``,
    typeText(field),
    defaultText(field),
    field.description,
  ]);
  return [
    `### ${name}`,
    description.trim(),
    table(['Field', 'Type', 'Default', 'Meaning'], rows),
    ...(shorthand === undefined ? [] : [`\`${name}: VALUE\` is short for \`${name}: { ${shorthand}: VALUE }\`.`]),
    `\`\`\`yaml\n${example.trim()}\n\`\`\``,
  ];
}

function typeText({ syntax, schema }: Field<unknown>): string {
  const names = {
    shell: 'shell text',
    condition: 'an expression',
    'template-file': 'a local path',
    'local-path': 'a local path',
  };
  return syntax ? names[syntax] : expected(schema).replaceAll('"', '`');
}

function defaultText({ required, fallback }: Field<unknown>): string {
  if (required) return 'required';
  const values = [fallback]
    .flat()
    .filter((value) => ['string', 'number', 'boolean'].includes(typeof value) && value !== '');
  return values.map((value) => `\`${String(value)}\``).join(', ');
}

export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|').replace(/\s*\n\s*/g, ' ')).join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}
