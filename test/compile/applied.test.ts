import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { stockDirectory } from '../../src/compile/load/stock.ts';
import { assert, checkout, suite, tempDir, urk } from '../support/index.ts';
import { write } from './compile.ts';

const test = suite('compile: applied on this machine');

/** Returns a function that applies the spec again, and the folder that it writes to as `out`. */
function site(body: string, files: Record<string, string> = {}, outFiles: Record<string, string> = {}) {
  const [out, state] = [tempDir(outFiles), tempDir()];
  const file = write({
    ...files,
    'site.yml': `hosts: local\nsudo: false\nparams: { out: { required: true } }\n${body}`,
  });
  const apply = async (route = 'apply', exitCode = 0) => {
    const result = await urk([route, file, '--set', `out=${out}`, '--state-dir', join(state, 'state')]);
    assert.is(result.exitCode, exitCode, result.output);
    return result.output;
  };
  return { out, apply, read: (name: string) => readFileSync(join(out, name), 'utf8') };
}

test('a result reaches a file in an earlier task, and is the same when cached', async () => {
  const { out, apply, read } = site(`
tasks:
  user: [{ file: { path: "{{ out }}/token", content: "{{ token.stdout }}" } }]
  maker: [{ shell: "head -c 12 /dev/urandom | base64", register: { name: token, secret: true } }]`);
  const output = await apply();
  const token = read('token');
  assert.is(token.length, 16);
  assert.not.ok(output.includes(token));
  rmSync(join(out, 'token'));
  await apply();
  assert.is(read('token'), token);
});

test("a spec's own resource acts on drift, and says what its check printed", async () => {
  const { out, apply, read } = site(`
kinds:
  stamp:
    params: { name: { required: true } }
    check: test -e {{ out }}/{{ name }} || { echo no stamp; false; }
    apply: touch {{ out }}/{{ name }}; echo ran >> {{ out }}/log
tasks: { t: [{ stamp: "a b" }] }`);
  await apply();
  await apply();
  rmSync(join(out, 'a b'));
  assert.match(await apply('check', 3), 'no stamp');
  await apply();
  assert.is(read('log'), 'ran\nran\n');
});

test('a purged directory spares what a later task declares in it', async () => {
  const body = `
tasks:
  tree: [{ directory: { path: "{{ out }}", source: tree, purge: true } }]
  starter: [{ file: { path: "{{ out }}/kept", content: new, overwrite: false } }]`;
  const { out, apply, read } = site(body, { 'tree/copied': '' }, { kept: 'edited', stray: '' });
  await apply();
  assert.equal([readdirSync(out).toSorted(), read('kept')], [['copied', 'kept'], 'edited']);
});

test('removing a path with an empty part fails, and the parent survives', async () => {
  const { out, apply } = site(
    `vars: { x: "" }\ntasks: { t: [{ directory: { path: "{{ out }}/{{ x }}", state: absent } }] }`,
    {},
    { a: '' },
  );
  await apply('apply', 2);
  assert.ok(existsSync(join(out, 'a')));
});

test('stock templates lie in the package', () => {
  assert.is(stockDirectory(), join(checkout, 'specs/templates'));
});

test.run();
