// Writes the files that are derived from kinds and templates. With --check it only fails if one is stale.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { builtInKinds } from '../kinds/index.ts';
import { kindsReference } from './generate-reference.ts';
import { publishedSchemas } from './generate-schemas.ts';
import { stockKindsReference } from './generate-stock-kinds.ts';
import { templatesReference } from './generate-templates.ts';

const kinds = [...builtInKinds.values()];
const files: [path: string, content: string][] = [
  ['docs/kinds.md', kindsReference(kinds)],
  ['docs/templates.md', templatesReference()],
  ['docs/stock-kinds.md', stockKindsReference()],
  ...Object.entries(publishedSchemas(kinds)).map(([name, schema]): [string, string] => [
    `schema/${name}.json`,
    `${JSON.stringify(schema, null, 2)}\n`,
  ]),
];

for (const [path, content] of files) {
  const url = new URL(`../../${path}`, import.meta.url);
  if (existsSync(url) && readFileSync(url, 'utf8') === content) continue;
  if (process.argv.includes('--check')) {
    console.error(`${path} is stale: run "npm run generate"`);
    process.exitCode = 1;
  } else {
    mkdirSync(new URL('.', url), { recursive: true });
    writeFileSync(url, content);
    console.log(`wrote ${path}`);
  }
}
