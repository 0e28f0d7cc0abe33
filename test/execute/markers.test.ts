import { symlinkSync } from 'node:fs';
import { askHosts } from '../../src/fleet/ad-hoc.ts';
import type { Host } from '../../src/execute/host.ts';
import { assert, suite } from '../support/index.ts';
import { sandbox } from './sandbox.ts';

const test = suite('markers');

type Box = ReturnType<typeof sandbox>;
const task = (...steps: string[]) => `tasks:\n  t:\n${steps.map((step) => `    - ${step}\n`).join('')}`;
const conf = (content = 'one') => `file: { path: DIR/conf, content: ${content} }`;
const filesLike = (box: Box, pattern: RegExp) => box.stateFiles('t').filter((name) => pattern.test(name));

async function withCache<T>(box: Box, use: (cache: Host['cache']) => Promise<T>): Promise<T> {
  const options = { hosts: ['local'], sudo: false, stateDir: box.stateDir };
  const [visit] = await askHosts(undefined, options, (host) => use(host.cache));
  if ('error' in visit!) throw new Error(visit.error);
  return visit!.value;
}

test('a guarded command that fails on its second run is not done, and its output is no result', async () => {
  const box = sandbox();
  const spec = task(
    '{ shell: touch DIR/made; cat DIR/answer; test ! -e DIR/fail, creates: DIR/made, register: r }',
    conf(`"{{ r.stdout | default('none') }}"`),
  );
  box.write('answer', 'whole');
  await box.apply(spec);
  box.remove('made');
  box.write('answer', 'half');
  box.write('fail', '');
  assert.is((await box.apply(spec)).exitCode, 1);
  assert.equal(filesLike(box, /\.done$/), []);
  assert.match((await box.apply(spec)).notices, 'its last attempt never finished');
  assert.is.not(box.read('conf'), 'half');
});

test("a guarded command's marker and result survive a break above it", async () => {
  const box = sandbox();
  const guarded = '{ shell: touch DIR/made; echo key, creates: DIR/made, register: r }';
  const spec = (first: string) => `${task(first, guarded)}  use: [${conf('"{{ r.stdout }}"')}]`;
  await box.apply(spec('RAN a'));
  box.remove('conf');
  assert.is((await box.apply(spec('exit 1'))).exitCode, 1);
  assert.is((await box.apply(spec('exit 1'), { only: ['use'] })).exitCode, 0);
  assert.is(box.read('conf'), 'key');
});

test('a guarded command that is found done is marked, so that the guard can be taken off', async () => {
  const box = sandbox();
  await box.apply(task('{ shell: RAN a, unless: "true" }'));
  assert.equal((await box.apply(task('RAN a'))).ran, []);
});

test('a link to nowhere is enough for creates', async () => {
  const box = sandbox();
  symlinkSync('nowhere', box.path('made'));
  assert.equal((await box.apply(task('{ shell: RAN a, creates: DIR/made }'))).ran, []);
});

test('a command that gains a register runs once more, and its result goes with it', async () => {
  const box = sandbox();
  await box.apply(task('RAN a'));
  const spec = task('{ shell: RAN a, register: r }');
  assert.equal([(await box.apply(spec)).ran, (await box.apply(spec)).ran], [['a'], []]);
  await box.apply(task('RAN b'));
  assert.equal(filesLike(box, /\.(stdout|stderr|status)$/), []);
});

test('ok_exit takes whole codes', async () => {
  assert.is((await sandbox().apply(task('{ shell: exit 1, ok_exit: [0, 10, 21] }'))).exitCode, 1);
});

test('a new resource that is right already breaks its task all the same', async () => {
  const box = sandbox();
  await box.apply(task('RAN a'));
  box.write('conf', 'one');
  assert.equal((await box.apply(task(conf(), 'RAN a'))).ran, ['a']);
});

test('a marker that a full disk left empty counts, and gets its line back', async () => {
  const box = sandbox();
  await box.apply(task('{ shell: RAN a, name: seed }'));
  const marker = `state/t/${filesLike(box, /\.done$/)[0]}`;
  box.write(marker, '');
  assert.equal((await box.apply(task('{ shell: RAN a, name: seed }'))).ran, []);
  assert.match(box.read(marker), 'seed');
});

test('a break forgets every marker below it, also in a long task', async () => {
  const box = sandbox();
  const items = JSON.stringify([...Array(210).keys()]);
  const spec = (first: string) => task(first, `{ shell: ": {{ item }}", for_each: ${items} }`);
  assert.is((await box.run('adopt', spec('"true"'))).exitCode, 0);
  assert.is(filesLike(box, /\.done$/).length, 211);
  await box.apply(spec('"false"'));
  assert.equal(filesLike(box, /\.done$/), []);
});

test('a woken task keeps its once-only marker, and the first reason', async () => {
  const box = sandbox();
  const spec = (version: string) => `
tasks:
  a: [RAN a${version}]
  b: [RAN b${version}]
  w: { watch: [a, b], steps: [RAN w, { shell: RAN once, rerun: never }] }`;
  await box.apply(spec('1'));
  await box.apply(spec('2'), { only: ['a'] });
  await box.apply(spec('2'), { only: ['b'] });
  const { ran, ends } = await box.apply(spec('2'));
  assert.equal(ran, ['w']);
  assert.match(ends.find((end) => end.task === 'w')!.reason!.text, 'watching a');
});

test('of two tasks that declare one file, the later keeps its once-only marker, and a plan has one change', async () => {
  const box = sandbox();
  const spec = `tasks: { a: [${conf()}], b: [${conf()}, { shell: RAN once, rerun: never }, RAN b] }`;
  await box.apply(spec);
  box.remove('conf');
  const { ends } = await box.run('plan', spec);
  assert.equal(
    ends.map(({ status }) => status),
    ['pending', 'ok', 'ok', 'pending'],
  );
  assert.equal((await box.apply(spec)).ran, ['b']);
});

test('a task that is over is not made due by a later one that repairs their file', async () => {
  const box = sandbox();
  const file = conf('"{{ r.stdout }}"');
  const spec = (undo: string) =>
    `tasks: { a: [{ probe: echo x, register: r }, ${file}, RAN a], b: [${undo}, ${file}] }`;
  await box.apply(spec('"true"'));
  await box.apply(spec('rm DIR/conf'));
  assert.equal((await box.apply(spec('rm DIR/conf'))).ran, []);
});

test("another file's task is neither tidied, adopted into, woken nor logged over", async () => {
  const box = sandbox();
  const mine = task('RAN a', 'RAN b; echo mine');
  await box.apply(mine);
  const other = { file: 'other.yml' };
  const state = () => box.stateFiles('t').map((name) => [name, box.read(`state/t/${name}`)]);
  const before = state();
  await box.apply(task('RAN a', '{ shell: echo theirs, rerun: always }'), other);
  await box.run('adopt', task('{ shell: RAN c, unless: "true" }'), other);
  await box.apply('tasks: { first: [RAN first], t: { watch: first, steps: [RAN a] } }', { ...other, only: ['first'] });
  assert.equal(state(), before);
});

test('adopt leaves a post that is due', async () => {
  const box = sandbox();
  const spec = 'tasks: { t: { steps: [test -e DIR/go], post: [RAN post] } }';
  await box.apply(spec);
  await box.run('adopt', spec);
  assert.equal((await box.apply(spec)).ran, ['post']);
});

test('move does not bury a task in a folder that is in the way, and clear gets past a clear that was killed', async () => {
  const box = sandbox();
  await box.apply(task('RAN a'));
  box.write('state/other/keep', '');
  await assert.rejects(
    withCache(box, (cache) => cache.move('t', 'other')),
    'is in the way',
  );
  box.write('state/.cleared/t/source', 'site.yml\n');
  await withCache(box, (cache) => cache.clear(['t']));
  assert.equal((await box.apply(task('RAN a'))).ran, ['a']);
});

test.run();
