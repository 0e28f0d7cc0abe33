import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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
  return { out, file, apply, read: (name: string) => readFileSync(join(out, name), 'utf8') };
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

test('a purge spares what is not checked for drift, what a hook writes, and what a guard looks for', async () => {
  const { out, apply, read } = site(`
tasks:
  folder: [{ directory: { path: "{{ out }}/d", purge: true } }]
  files:
    post: [{ file: { path: "{{ out }}/d/hook", content: x } }]
    steps:
      - { file: { path: "{{ out }}/d/never", content: x }, rerun: never }
      - { file: { path: "{{ out }}/d/sub/on-change", content: x }, rerun: on_change }
      - { shell: "echo ran >>../trace; touch made", cwd: "{{ out }}/d", creates: made }`);
  await apply();
  writeFileSync(join(out, 'd/never'), 'edited');
  await apply('check');
  writeFileSync(join(out, 'd/stray'), '');
  await apply();
  assert.equal(readdirSync(join(out, 'd')).toSorted(), ['hook', 'made', 'never', 'sub']);
  assert.equal([read('d/never'), read('d/sub/on-change'), read('trace')], ['edited', 'x', 'ran\n']);
});

test('a purge spares the paths that results name, and removes those that they named before', async () => {
  const { out, apply, read } = site(
    `
vars: { folder: "{{ out }}/d" }
tasks:
  nodes: [{ probe: "cat {{ out }}/nodes", register: nodes }]
  folder: [{ directory: { path: "{{ folder }}", purge: true } }]
  files:
    - { file: { path: "{{ path }}", content: x }, for_each: "{{ nodes.stdout_lines }}", vars: { path: "{{ folder }}/{{ item }}.conf" } }
    - echo restart >>{{ out }}/trace`,
    {},
    { nodes: 'a\nb\n' },
  );
  await apply();
  await apply('check');
  await apply();
  assert.equal([readdirSync(join(out, 'd')).toSorted(), read('trace')], [['a.conf', 'b.conf'], 'restart\n']);
  writeFileSync(join(out, 'nodes'), 'b\n');
  await apply();
  assert.equal(readdirSync(join(out, 'd')), ['b.conf']);
});

test('a purge spares a path that is a result as a whole, and one that a result names under creates', async () => {
  const { out, apply, read } = site(`
tasks:
  ask: [{ probe: "echo {{ out }}/d/a", register: found }]
  folder: [{ directory: { path: "{{ out }}/d", purge: true } }]
  files:
    - { file: { path: "{{ found.stdout }}", content: x } }
    - { shell: "echo made >>{{ out }}/trace; touch {{ found.stdout }}.made", creates: "{{ found.stdout }}.made" }
    - echo restart >>{{ out }}/trace`);
  await apply();
  writeFileSync(join(out, 'd/stray'), '');
  await apply();
  await apply('check');
  assert.equal([readdirSync(join(out, 'd')).toSorted(), read('trace')], [['a', 'a.made'], 'made\nrestart\n']);
});

test('a use that is renamed and edited at once keeps its once-only step, and its handler runs at the flush', async () => {
  const template = `params: { out: {}, word: {} }
tasks:
  reload: { handler: true, steps: ['echo reload >>{{ out }}/trace'] }
  data:
    - { shell: 'echo init {{ word }} >>{{ out }}/trace', rerun: never, id: init }
    - { file: { path: '{{ out }}/config', content: '{{ word }}' }, notify: reload }`;
  const { file, apply, read } = site(
    `
tasks:
  old: { use: ./t.yml, with: { out: '{{ out }}', word: one } }
  end: [flush: true, { shell: 'echo end >>{{ out }}/trace', rerun: always }]`,
    { 't.yml': template },
  );
  await apply();
  writeFileSync(
    file,
    readFileSync(file, 'utf8').replace('old: {', 'new: { moved_from: old,').replace('word: one', 'word: two'),
  );
  await apply();
  await apply();
  assert.is(read('trace'), 'init one\nreload\nend\nreload\nend\nend\n');
});

test('a watch on a file fires when the tree that holds it changes', async () => {
  const { file, apply, read } = site(
    `
tasks:
  watcher: { watch: 'path:{{ out }}/tree/a', steps: ['cat {{ out }}/tree/a >>{{ out }}/trace'] }
  tree: [directory: { path: '{{ out }}/tree', source: tree }]`,
    { 'tree/a': '1' },
  );
  await apply();
  await apply();
  writeFileSync(join(file, '../tree/a'), '2');
  await apply();
  assert.is(read('trace'), '12');
});

test('graph shows handlers, what notifies them, flushes and former names', async () => {
  const { file } = site(`
tasks:
  reload: { handler: true, steps: [echo reload] }
  config: { moved_from: settings, steps: [{ shell: echo config, notify: reload }, flush: true] }`);
  const { stdout } = await urk(['graph', file, '--set', 'out=/tmp']);
  assert.equal(
    stdout.split('\n').map((line) => line.trim()),
    [
      '1. config',
      'moved from settings',
      'runs the handlers that are due',
      '2. reload (handler)',
      'after config: notified by config (written)',
      '',
    ],
  );
});

test.run();
