import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assert, checkout, suite } from '../support/index.ts';
import { pageText } from './pages.ts';

const test = suite('the pages for contributors');
const sources = (readdirSync(join(checkout, 'src'), { recursive: true }) as string[])
  .filter((file) => /\.(ts|sh)$/.test(file))
  .map((file) => `src/${file}`);
const texts = new Map(sources.map((file) => [file, readFileSync(join(checkout, file), 'utf8')]));

/** What a line names that is not there. A function must be in the file that starts its row, if one does. */
function missingFrom(line: string): string[] {
  const spans = [...line.matchAll(/`([^`]+)`/g)].map(([, span]) => span!);
  const paths = spans.filter((span) => /^(src|test|specs)\//.test(span));
  const own = /^\| `(src\/\S+\.\w+)`/.exec(line)?.[1];
  const defines = (file: string, name: string) =>
    new RegExp(`(function|class|interface|type) ${name}\\b|^${name}\\(\\) \\{`, 'm').test(texts.get(file) ?? '');
  const functions = spans.flatMap((span) => /^(\w+)\(\)$/.exec(span)?.[1] ?? []);
  const types = spans.filter((span) => /^([A-Z][a-z]+)+$/.test(span));
  return [
    ...paths.filter((path) => !existsSync(join(checkout, path))),
    ...functions.filter((name) => !(own ? [own] : sources).some((file) => defines(file, name))),
    ...types.filter((name) => !sources.some((file) => defines(file, name))),
  ];
}

for (const page of ['architecture', 'contributing', 'writing-a-kind']) {
  test(`every file, function and type in ${page}.md exists`, () => {
    const prose = pageText(`docs/${page}.md`).replace(/```[^]*?```/g, '');
    assert.equal(prose.split('\n').flatMap(missingFrom), []);
  });
}

test('a name that is gone, or in another file, is noticed', () => {
  const line = '| `src/cli/main.ts` | `main()`, `loadPlaybook()`, `Nothing`, `src/gone.ts` |';
  assert.equal(missingFrom(line), ['src/gone.ts', 'loadPlaybook', 'Nothing']);
});

test('architecture.md has every layer', () => {
  const layers = new Set(sources.flatMap((file) => /^src\/\w+\//.exec(file) ?? []));
  assert.equal(
    [...layers].filter((layer) => !pageText('docs/architecture.md').includes(`| \`${layer}\` |`)),
    [],
  );
});

test.run();
