import { lint } from '../lint/lint.ts';
import { assert, suite } from '../support/index.ts';

const test = suite('limits');
const numbered = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const withVars = (vars) => ({ 'a.yml': `tasks: {}\nvars:\n${vars}\n` });
const doubling = (first, next) =>
  withVars(`  v0: &v0 ${first}\n${numbered(60, (n) => `  v${n + 1}: &v${n + 1} ${next(`*v${n}`)}`)}`);

const cases = {
  'a huge file': () => withVars(`  a: ${'x'.repeat(17 << 20)}`),
  'millions of values': () => withVars(`  a: [${'1,'.repeat(4e6)}]`),
  'deep nesting': () => withVars(`  a: ${'['.repeat(1e5)}${']'.repeat(1e5)}`),
  'aliases that double': () => doubling('[a]', (alias) => `[${alias}, ${alias}]`),
  'merges that double': () => doubling('{ a: 1 }', (alias) => `{ <<: ${alias}, b: ${alias}, c: ${alias} }`),
  'aliases of a long text': () => withVars(`  a: &a ${'x'.repeat(1 << 20)}\n  b: [${'*a,'.repeat(1000)}]`),
  'nesting through aliases': () => doubling('a', (alias) => `[[[${alias}]]]`),
  'a long chain of use': () => ({
    'a.yml': 'tasks: { a: { use: ./0.yml } }',
    ...Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`${n}.yml`, `tasks: { a: { use: ./${n + 1}.yml } }`])),
  }),
  'a long loop': () => ({ 'a.yml': 'tasks: { a: [{ shell: "echo {{ item }}", for_each: "{{ range(20000) }}" }] }' }),
};

for (const [name, files] of Object.entries(cases)) {
  test(`${name}: refused within 128 MB of heap`, async () => {
    const { exitCode, problems, stderr } = await lint(files(), ['a.yml'], { NODE_OPTIONS: '--max-old-space-size=128' });
    assert.is(exitCode, 2, stderr);
    assert.equal(
      problems.map(({ rule }) => rule),
      ['limit'],
    );
    assert.match(problems[0].message, /^more than [\d,]+ /);
  });
}

test.run();
