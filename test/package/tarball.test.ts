import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assert, checkout, run, suite } from '../support/index.ts';
import { assertRunsHello } from './hello.ts';
import { projectWithTarball, succeeded } from './install.ts';

const test = suite('the packed tarball', { needs: ['proc'] });
let project: string;
let installed: string;

test.before(async () => {
  project = await projectWithTarball();
  installed = join(project, 'node_modules/urk');
});

test('runs the example', () => assertRunsHello(join(project, 'node_modules/.bin/urk'), installed));

test('lists every man page that it ships', () => {
  const { man } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  const pages = readdirSync(join(installed, 'dist/man')).map((name) => `dist/man/${name}`);
  assert.equal(man.toSorted(), pages.toSorted());
});

test('runs where V8 refuses the code cache, as under another Node', async () => {
  const { stdout } = succeeded(await run(process.execPath, ['--no-opt', join(installed, 'dist/urk.js'), '--version']));
  assert.match(stdout, /^urk \d/);
});

test('is a library, with types that need nothing but those of Node', async () => {
  writeFileSync(join(project, 'use.ts'), `import * as urk from 'urk';\nexport const names = Object.keys(urk);\n`);
  const types = ['--types', 'node', '--typeRoots', join(checkout, 'node_modules/@types')];
  const tsc = join(checkout, 'node_modules/.bin/tsc');
  succeeded(await run(tsc, ['--strict', '--module', 'nodenext', ...types, 'use.ts'], { cwd: project }));
  const script = `import { names } from './use.js'; console.log(JSON.stringify(names))`;
  const { stdout } = succeeded(await run(process.execPath, ['--input-type=module', '-e', script], { cwd: project }));
  assert.equal(JSON.parse(stdout), Object.keys(await import('../../src/index.ts')));
});

test.run();
