import { statSync } from 'node:fs';
import { askHosts } from '../../src/fleet/ad-hoc.ts';
import type { Host } from '../../src/execute/host.ts';
import { assert, suite } from '../support/index.ts';
import { sandbox } from './sandbox.ts';

const test = suite('the cache');

const task = (...steps: string[]) => `tasks:\n  t:\n${steps.map((step) => `    - ${step}\n`).join('')}`;
const conf = (content = 'one') => `file: { path: DIR/conf, content: ${content} }`;

async function withCache<T>(box: ReturnType<typeof sandbox>, use: (cache: Host['cache']) => Promise<T>) {
  const options = { hosts: ['local'], sudo: false, stateDir: box.stateDir };
  const [visit] = await askHosts(undefined, options, (host) => use(host.cache));
  if ('error' in visit!) throw new Error(visit.error);
  return visit!.value;
}

test('says why each step runs', async () => {
  const box = sandbox();
  const watcher = '  w: { watch: t, steps: [RAN w] }';
  assert.equal((await box.apply(task(conf(), 'RAN a', 'RAN b') + watcher)).reasons, ['new', 'new', 'new', 'new']);
  assert.equal((await box.apply(task(conf(), 'RAN c', 'RAN b') + watcher)).reasons, ['edited', 'after', 'watching']);
  box.write('conf', 'tampered');
  const { ends } = await box.apply(task(conf(), 'RAN c', 'RAN b') + watcher);
  assert.match(ends[0]!.reason!.text, /^drifted: content/);
  assert.is(ends[2]!.reason!.text, `after file ${box.dir}/conf`);
  assert.is(ends[3]!.reason!.text, 'watching t');
});

test('a finished task keeps only its current markers, readable by their owner alone', async () => {
  const box = sandbox();
  await box.apply(task('RAN a', 'RAN b', conf()));
  await box.apply(task('RAN c', conf()));
  const files = box.stateFiles('t');
  assert.equal(
    files.map((file) => file.replace(/^[\da-f]{64}/, 'HASH')),
    ['HASH.done', 'HASH.done', 'origin', 'source'],
  );
  for (const name of ['', 't', ...files.map((file) => `t/${file}`)]) {
    assert.is(statSync(box.path(`state/${name}`)).mode & 0o077, 0, name);
  }
  assert.equal(
    box.stateFiles().filter((name) => name !== '.machine'),
    ['.format', 't'],
  );
});

test('a removed step reruns nothing and is reported once', async () => {
  const box = sandbox();
  await box.apply(task('RAN a', '{ name: the middle one, shell: RAN b }', 'RAN c'));
  const second = await box.apply(task('RAN a', 'RAN c'));
  assert.equal(second.ran, []);
  assert.match(second.notices, '"the middle one" was removed');
  assert.is((await box.apply(task('RAN a', 'RAN c'))).notices, '');
});

test('a link that moves is edited, not removed', async () => {
  const box = sandbox();
  await box.apply(task('link: { path: DIR/current, to: v1 }'));
  const { reasons, notices } = await box.apply(task('link: { path: DIR/current, to: v2 }'));
  assert.equal([reasons, notices], [['edited'], '']);
});

test('a command below a failed step that was dropped is not called edited', async () => {
  const box = sandbox();
  await box.apply(task('exit 1', 'RAN a'));
  assert.equal((await box.apply(task('RAN a'))).reasons, ['new']);
  await box.apply(task('exit 2', 'RAN a'));
  assert.equal((await box.apply(task('RAN a'))).reasons, ['unfinished']);
});

test('a repeated step runs each time that it is written, and a skipped one counts as not written', async () => {
  const box = sandbox();
  const spec = (on: boolean) => task('RAN a', 'RAN a', `{ shell: RAN b, when: ${on} }`, 'RAN c');
  assert.equal((await box.apply(spec(true))).ran, ['a', 'a', 'b', 'c']);
  assert.equal((await box.apply(spec(false))).ran, []);
  assert.equal((await box.apply(spec(true))).ran, ['b', 'c']);
});

test('a resource with rerun: on_change is not put back when a later step deletes it', async () => {
  const box = sandbox();
  const spec = task(`{ ${conf()}, rerun: on_change }`, 'rm DIR/conf; RAN a');
  assert.is((await box.apply(spec)).notices, '');
  assert.equal((await box.apply(spec)).ran, []);
  assert.not(box.exists('conf'));
});

test('warns when a later command undoes a resource, and repairs what an earlier one undid', async () => {
  const box = sandbox();
  assert.match((await box.apply(task(conf(), 'echo two >DIR/conf'))).notices, /a later command undid "file .*conf"/);
  await box.apply(task(conf()));
  assert.is((await box.apply(task('rm DIR/conf', conf()))).notices, '');
  assert.is(box.read('conf'), 'one');
});

test('warns when a guard says done but the last attempt failed', async () => {
  const box = sandbox();
  const spec = task(
    '{ shell: touch DIR/made; false, creates: DIR/made }',
    '{ shell: RAN a, unless: test -e DIR/made }',
  );
  assert.is((await box.apply(spec)).exitCode, 1);
  const second = await box.apply(spec);
  assert.equal([second.exitCode, second.ran], [0, []]);
  assert.match(second.notices, 'its last attempt never finished');
  await box.run('adopt', spec);
  assert.is((await box.apply(spec)).notices, '');
});

test('a task of the same name from another file stops the run before any change', async () => {
  const box = sandbox();
  await box.apply(task('RAN a'));
  assert.equal((await box.apply(task('RAN a'), { file: 'other.yml' })).exitCode, 0);
  const other = 'tasks: { first: [RAN first], t: [RAN b] }';
  const refused = await box.apply(other, { file: 'other.yml' });
  assert.equal([refused.exitCode, refused.ran], [1, []]);
  assert.match(refused.error, /"t" from site\.yml.*`namespace`.*--take-over/);
  assert.equal((await box.apply(task('RAN a'))).ran, []);
  assert.equal((await box.apply(other, { file: 'other.yml', takeOver: true })).ran, ['first', 'b']);
  assert.equal((await box.apply(other, { file: 'other.yml' })).exitCode, 0);
});

test("drift does not break another file's task either", async () => {
  const box = sandbox();
  await box.apply(task(conf(), 'RAN a'));
  box.write('conf', 'tampered');
  assert.match((await box.apply(task(conf()), { file: 'other.yml' })).error, '--take-over');
  assert.is(box.read('conf'), 'tampered');
});

test('two edits of one file in two tasks settle in one apply', async () => {
  const box = sandbox();
  const edit = (name: string) => `  ${name}: [line: { path: DIR/conf, line: ${name}, create: true }, RAN ${name}]\n`;
  assert.equal((await box.apply(`tasks:\n${edit('a')}${edit('b')}`)).ran, ['a', 'b']);
  assert.equal((await box.apply(`tasks:\n${edit('a')}${edit('b')}`)).ran, []);
});

test('plan and check write nothing, not even the state folder; check exits 3', async () => {
  const box = sandbox();
  const spec = task(conf(), 'RAN a', '{ shell: RAN b, rerun: always }');
  const [plan, check] = [await box.run('plan', spec), await box.run('check', spec)];
  assert.equal([plan.exitCode, check.exitCode, plan.ran, check.ran], [0, 3, [], []]);
  assert.not(box.exists('state') || box.exists('conf'));
  await box.apply(spec);
  assert.is((await box.run('check', spec)).exitCode, 0);
});

test('check reports every finding', async () => {
  const box = sandbox();
  const spec = task('assert: { shell: "false", message: one }', conf(), 'assert: { shell: "false", message: two }');
  const { ends, exitCode } = await box.run('check', spec);
  assert.equal([exitCode, ends.map(({ status }) => status)], [3, ['failed', 'pending', 'failed']]);
});

test('adopt marks commands as done, and lists the drift with what it will trigger', async () => {
  const box = sandbox();
  const spec = task('RAN a', conf(), 'RAN b');
  const adopted = await box.run('adopt', spec);
  assert.equal([adopted.ran, adopted.ends.map(({ status }) => status)], [[], ['adopted', 'pending', 'pending']]);
  assert.not(box.exists('conf'));
  assert.equal((await box.apply(spec)).ran, ['b']);
});

test('adopt refuses a command whose result is needed, and marks nothing', async () => {
  const box = sandbox();
  const refused = await box.run('adopt', task('RAN a', '{ shell: echo x, register: r }', 'echo {{ r.stdout }}'));
  assert.is(refused.exitCode, 1);
  assert.match(refused.ends[0]!.message!, 'cannot adopt a command whose result is needed');
  assert.equal(box.stateFiles('t'), []);
});

test('list, log, move and clear', async () => {
  const box = sandbox();
  box.write('state/not-a-task/keep', 'mine');
  await box.apply('tasks: { app.a: [RAN a; echo printed], app.b: [RAN b], apple: [echo broken; exit 4] }');
  const listed = await withCache(box, (cache) => cache.list());
  assert.equal(
    listed.map(({ name, steps }) => `${name} ${steps[0]!.state}`),
    ['app.a done', 'app.b done', 'apple failed'],
  );
  assert.match((await withCache(box, (cache) => cache.log(['apple'])))[0]!.text, /exit code 4\)\nbroken\n$/);
  await assert.rejects(
    withCache(box, (cache) => cache.move('app.a', 'app.b')),
    'in the cache already',
  );
  await assert.rejects(
    withCache(box, (cache) => cache.move('app.a', '../x')),
    'cannot be the name of a task',
  );
  await assert.rejects(
    withCache(box, (cache) => cache.clear(['aple'])),
    'Did you mean "apple"?',
  );
  await withCache(box, (cache) => cache.move('app', 'web'));
  const moved = 'tasks: { web.a: [RAN a; echo printed], web.b: [RAN b] }';
  assert.equal((await box.apply(moved)).ran, []);
  await withCache(box, (cache) => cache.clear(['web.b']));
  assert.equal((await box.apply(moved)).ran, ['b']);
  await withCache(box, (cache) => cache.clear('all'));
  assert.equal(
    box.stateFiles().filter((name) => name !== '.machine'),
    ['.format', 'not-a-task'],
  );
});

const damage: Record<string, [(box: ReturnType<typeof sandbox>) => unknown, string | RegExp]> = {
  'a newer format': [(box) => box.write('state/.format', '2\n'), /has format 2.*Upgrade urk/],
  'a garbled format': [(box) => box.write('state/.format', 'x\n'), 'is damaged: .format holds no format number'],
  'markers with no format': [(box) => box.remove('state/.format'), 'is damaged: it holds markers'],
  'markers with no source': [(box) => box.remove('state/t/source'), 'is damaged: it has no source file'],
  'a file for a task': [(box) => [box.remove('state/t'), box.write('state/t', '')], 'is damaged: it is not a folder'],
  'a file for the state': [(box) => [box.remove('state'), box.write('state', '')], 'is not a folder'],
};
for (const [name, [spoil, message]] of Object.entries(damage)) {
  test(`${name} is refused, not guessed at`, async () => {
    const box = sandbox();
    await box.apply(task('RAN a'));
    spoil(box);
    for (const mode of ['apply', 'plan'] as const) {
      const { exitCode, ran, error } = await box.run(mode, task('RAN a', 'RAN b'));
      assert.equal([exitCode, ran], [1, []]);
      assert.match(error, message);
    }
  });
}

test('a state folder of format 1, written out by hand, is read', async () => {
  const box = sandbox();
  const hash = '7901d5637aa341a610961dbdbd0178f5633aa3aa352c3d93bb800a31dc4b2b70';
  box.write('state/.format', '1\n');
  box.write('state/t/source', 'site.yml\n');
  box.write(`state/t/${hash}.done`, '2026-01-01T00:00:00Z - shell exit 9\n');
  box.write(`state/t/${hash}.stdout`, 'kept\n');
  box.write(`state/t/${hash}.stderr`, '');
  box.write(`state/t/${hash}.status`, '0\n');
  const { exitCode } = await box.apply(task('{ shell: exit 9, register: r }', conf('"{{ r.stdout }}"')));
  assert.equal([exitCode, box.read('conf')], [0, 'kept']);
});

test.run();
