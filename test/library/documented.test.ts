import { existsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectWithTarball, succeeded } from '../package/install.ts';
import { assert, checkout, run, suite, tempDir } from '../support/index.ts';
import { codeBlocks, pageText } from '../docs/pages.ts';

const test = suite('the documented library, from the packed tarball');
const examples = codeBlocks('docs/library.md').filter(({ language }) => language === 'ts');
let cwd: string;

async function node(...args: string[]): Promise<string> {
  return succeeded(await run(process.execPath, args, { cwd, env: { XDG_STATE_HOME: tempDir() } })).stdout;
}

test.before(async () => {
  cwd = await projectWithTarball();
  const files = examples.map(
    ({ code }, index) => (writeFileSync(join(cwd, `example${index}.ts`), code), `example${index}.ts`),
  );
  const flags = [
    '--strict',
    '--module',
    'nodenext',
    '--types',
    'node',
    '--typeRoots',
    join(checkout, 'node_modules/@types'),
  ];
  succeeded(await run(join(checkout, 'node_modules/.bin/tsc'), [...flags, ...files], { cwd }));
});

test('loads, plans and applies', async () => {
  writeFileSync(
    join(cwd, 'site.yml'),
    'sudo: false\nparams: { greeting: { required: true } }\ntasks: { t: ["echo {{ greeting }}"] }',
  );
  assert.is(await node('example0.js'), '1 pending\nchanged echo hello\n');
});

test('builds and cancels', async () => {
  assert.is(await node('example1.js'), 'exit code 130\n');
  assert.equal([statSync(join(cwd, 'mail.conf')).mode & 0o777, existsSync(join(cwd, 'billing.conf'))], [0o640, false]);
});

test('uses its own target', async () => assert.is(await node('example2.js'), 'first is a box\n'));

test('adds a kind', async () => {
  assert.is(await node('example3.js'), 'first: changed\nsecond: ok\n');
  assert.ok(statSync(join(cwd, 'app.pipe')).isFIFO());
  assert.is(examples.length, 4);
});

test('exports only what the page names', async () => {
  const names = (
    await node('--input-type=module', '-e', "console.log(Object.keys(await import('urk')).join())")
  ).trim();
  assert.is(names, 'FieldError,HostError,SpecError,apply,buildPlaybook,check,defineKind,fields,loadPlaybook,plan,sh');
  for (const name of names.split(',')) assert.match(pageText('docs/library.md'), name);
});

test('refuses a numeric mode, and an unknown parameter', async () => {
  const attempt = (code: string) =>
    node(
      '--input-type=module',
      '-e',
      `import * as urk from 'urk'; try { ${code} } catch (error) { console.log(error instanceof urk.SpecError, error.message) }`,
    );
  assert.match(
    await attempt("urk.buildPlaybook('a', (p) => p.task('t', [{ file: { path: '/a', mode: 0o644 } }]))"),
    'true mode is the number 420',
  );
  assert.match(
    await attempt("await urk.plan(urk.loadPlaybook('site.yml'), { params: { greting: 1 } })"),
    /^true .*"greting"/,
  );
});

test.run();
