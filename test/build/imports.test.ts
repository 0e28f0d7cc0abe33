import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { importFaults } from '../../src/build/imports/faults.ts';
import { assert, checkout, run, suite, tempDir } from '../support/index.ts';

const test = suite('the direction of imports');

test('downward is allowed', () => {
  const files = {
    'compile/a.ts': "import { b } from './load/b.ts';\nimport type { C } from '../model/c.ts';",
    'compile/load/b.ts': "import { c } from '../../model/c.ts';",
  };
  assert.equal(importFaults(tempDir(files)), []);
});

for (const line of [
  "import type { A } from '../compile/a.ts';",
  "export { a } from '../compile/a.ts';",
  "import '../compile/a.ts';",
  "const a = await import('../compile/a.ts');",
]) {
  test(`upward is refused: ${line}`, () => {
    const faults = importFaults(tempDir({ 'kinds/k.ts': `\n${line}` }));
    assert.equal(faults, ['src/kinds/k.ts:2: kinds may not import compile/a.ts']);
  });
}

test('a new top folder must say what it imports', () => {
  assert.match(importFaults(tempDir({ 'shared/a.ts': '' })).join(), 'src/shared: has no entry');
});

test('a cycle of folders is named link by link, though no two files form one', () => {
  const files = { 'spec/a.ts': "import './yaml/b.ts';", 'spec/yaml/b.ts': "import '../c.ts';", 'spec/c.ts': '' };
  assert.equal(importFaults(tempDir(files)), [
    'folders import each other:\n  src/spec/a.ts:1 imports spec/yaml/b.ts\n  src/spec/yaml/b.ts:1 imports spec/c.ts',
  ]);
});

test('oxlint refuses a cycle of files that only types form', async () => {
  const cwd = tempDir({
    '.oxlintrc.json': readFileSync(join(checkout, '.oxlintrc.json')),
    'src/a.ts': "import type { B } from './b.ts';\nexport type A = B[];\n",
    'src/b.ts': "import type { A } from './a.ts';\nexport type B = { a: A };\n",
  });
  const { exitCode, output } = await run(join(checkout, 'node_modules/.bin/oxlint'), [], { cwd });
  assert.is(exitCode, 1, output);
  assert.match(output, 'no-cycle');
});

test.run();
