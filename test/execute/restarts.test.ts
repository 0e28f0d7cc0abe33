import { assert, suite } from '../support/index.ts';
import { sandbox } from './sandbox.ts';

const test = suite('a due restart is never lost');

const conf = (text: string, more = '', path = 'conf') =>
  `{ file: { path: DIR/${path}, content: ${text} }${more && `, ${more}`} }`;
const pending = ({ ends }: { ends: { status: string; task: string }[] }) =>
  ends.flatMap(({ status, task }) => (status === 'pending' ? task : []));

test('a watcher stays due while it is skipped, by a parameter, a result or its `use`', async () => {
  const box = sandbox();
  box.write('reload.yml', `tasks: { it: { watch: 'path:${box.dir}/conf', steps: [echo used >>${box.dir}/trace] } }`);
  const site = (text: string, on: boolean) => `
tasks:
  config: [${conf(text)}, { probe: echo ${on}, register: wanted }]
  plain: { watch: config, when: ${on}, steps: [RAN plain] }
  asked: { watch: config, when: wanted.stdout == 'true', steps: [RAN asked] }
  used: { use: ./reload.yml, when: ${on} }`;
  await box.apply(site('a', true));
  assert.is((await box.apply(site('a', false))).notices, '');
  assert.equal((await box.apply(site('a', true))).ran, []);
  assert.equal((await box.apply(site('b', false))).ran, []);
  assert.equal((await box.apply(site('b', true))).ran, ['plain', 'asked', 'used']);
});

test('a watch covers a folder, and a tree that holds its file, also while it is skipped', async () => {
  const box = sandbox();
  const site = (text: string, on = true) => `
tasks:
  inner: [${conf(text, '', 'conf.d/deep/a')}]
  near: [${conf(`${text}${on}`, '', 'conf.dx')}]
  tree: [directory: { path: DIR/www, source: source }]
  folder: { watch: 'path:DIR/conf.d', when: ${on}, steps: [RAN folder] }
  page: { watch: 'path:DIR/www/index', when: ${on}, steps: [RAN page] }`;
  box.write('source/index', '1');
  await box.apply(site('a'));
  assert.equal((await box.apply(site('b'))).ran, ['folder']);
  box.write('source/index', '2');
  assert.equal((await box.apply(site('b'))).ran, ['page']);
  await box.apply(site('b', false));
  assert.equal((await box.apply(site('b'))).ran, []);
  box.write('source/index', '3');
  await box.apply(site('c', false));
  assert.equal((await box.apply(site('c'))).ran, ['folder', 'page']);
});

test('a watcher in a later play is in the plan, and survives a failure before its play', async () => {
  const box = sandbox();
  const site = (text: string, last = ':') => `
plays:
  - { hosts: local, sudo: false, tasks: { config: [${conf(text)}], last: ['${last}'] } }
  - { hosts: local, sudo: false, tasks: { reload: { watch: config, steps: [RAN reload] } } }`;
  await box.apply(site('a'));
  assert.equal(pending(await box.run('plan', site('b'))), ['config', 'reload']);
  assert.equal((await box.apply(site('b', 'exit 1'))).ran, []);
  const { ran, notices } = await box.apply(site('b'));
  assert.equal([ran, notices], [['reload'], '']);
});

const handled = (text: string, rest = '', keys = '') => `
tasks:
  restart: { handler: true, ${keys} steps: [RAN restart] }
  config: [${conf(text, 'notify: restart')}, ${conf(text, 'notify: restart', 'env')}]
  rest: [${rest}]`;

test('a handler runs only when notified: once, at the end', async () => {
  const box = sandbox();
  box.write('conf', 'a');
  box.write('env', 'a');
  assert.equal((await box.apply(handled('a'))).ran, []);
  assert.equal(pending(await box.run('plan', handled('b'))), ['config', 'config', 'restart']);
  const { ran, ends } = await box.apply(handled('b', 'RAN rest'));
  assert.equal([ran, ends.at(-1)!.reason!.type], [['rest', 'restart'], 'notified']);
  assert.equal((await box.apply(handled('b', 'RAN rest'))).ran, []);
  assert.equal((await box.apply(handled('c'), { only: ['config'] })).ran, ['restart']);
});

test('a handler stays due through a failure, a `when`, an adopt and another playbook of its name', async () => {
  const box = sandbox();
  await box.apply(handled('a', '', 'when: false,'));
  assert.equal((await box.apply(handled('a'))).ran, ['restart']);
  assert.equal((await box.apply(handled('b', 'exit 1'))).ran, []);
  await box.run('adopt', handled('b'));
  await box.apply('tasks: { restart: [RAN other] }', { file: 'other/site.yml' });
  assert.equal(pending(await box.run('plan', handled('b'))), ['restart']);
  assert.equal((await box.apply(handled('b'))).ran, ['restart']);
  assert.equal((await box.apply(handled('b'))).ran, []);
});

test("a handler stays due while all its steps are skipped, and through a renamed folder; another's does not run for it", async () => {
  const box = sandbox();
  await box.apply(handled('a').replace('[RAN restart]', '[{ shell: RAN restart, when: false }]'));
  assert.equal((await box.apply(handled('a'))).ran, ['restart']);
  await box.apply(handled('b', 'exit 1'));
  const other = await box.apply('tasks: { restart: { handler: true, steps: [RAN other] } }', {
    file: 'other/site.yml',
  });
  assert.equal(other.ran, []);
  assert.match(other.notices, 'is left to that playbook');
  assert.equal((await box.apply(handled('b'), { file: 'renamed/site.yml' })).ran, ['restart']);
  assert.equal((await box.apply(handled('b'), { file: 'renamed/site.yml' })).ran, []);
});

test('a handler that watches is due though it has never run, and says so if it leaves while due', async () => {
  const box = sandbox();
  const site = (text: string, on: boolean) =>
    `tasks: { h: { handler: true, watch: config, when: ${on}, steps: [RAN h] }, config: [${conf(text)}] }`;
  box.write('conf', 'a');
  assert.equal((await box.apply(site('a', true))).ran, []);
  await box.apply(site('b', false));
  assert.match((await box.run('plan', `tasks: { config: [${conf('b')}] }`)).notices, 'while it was due to run');
  assert.equal((await box.apply(site('b', true))).ran, ['h']);
});

test('a flush runs what is due inside a task, which then goes on and may notify again', async () => {
  const box = sandbox();
  const site = (second: string) => `
tasks:
  t:
    post: [RAN post]
    steps: [${conf('a', 'notify: one')}, flush: true, RAN between, ${conf(second, 'notify: one', 'env')}]
  one: { handler: true, steps: [{ probe: echo one, register: r }, { shell: 'echo {{ r.stdout }} >>DIR/trace', notify: two }] }
  two: { handler: true, steps: [RAN two] }`;
  assert.equal((await box.apply(site('a'))).ran, ['one', 'two', 'between', 'post', 'one', 'two']);
  assert.equal((await box.apply(site('a'))).ran, []);
  assert.equal((await box.apply(site('b'))).ran, ['post', 'one', 'two']);
});

test('a step that always runs always notifies, which is no finding', async () => {
  const box = sandbox();
  const site = 'tasks: { t: [{ shell: RAN a, rerun: always, notify: h }], h: { handler: true, steps: [RAN h] } }';
  await box.apply(site);
  assert.equal((await box.apply(site)).ran, ['a', 'h']);
  assert.is((await box.run('check', site)).exitCode, 0);
});

const LIVE = `
kinds:
  live:
    params: { side: { required: true } }
    identity: live:shop
    apply: echo {{ side }} >>DIR/trace`;

test('going back runs the first task again, unless it is once-only', async () => {
  for (const rerun of ['on_change', 'never']) {
    const box = sandbox();
    const site = (blue: boolean) => `${LIVE}
tasks:
  blue: { when: ${blue}, steps: [{ live: blue, rerun: ${rerun} }] }
  green: { when: ${!blue}, steps: [live: green] }`;
    await box.apply(site(true));
    await box.apply(site(false));
    assert.equal(pending(await box.run('plan', site(true))), rerun === 'never' ? [] : ['blue']);
    const { ran, notices } = await box.apply(site(true));
    assert.equal([ran, notices.includes('does not run again')], rerun === 'never' ? [[], true] : [['blue'], false]);
    const again = await box.apply(site(true));
    assert.equal([again.ran, again.notices], [[], '']);
  }
});

test('two plays that set one identity in turn settle', async () => {
  const box = sandbox();
  const play = (side: string) =>
    `  - hosts: local\n    sudo: false\n    tasks: { ${side}: [live: ${side}] }${LIVE.replaceAll('\n', '\n    ')}\n`;
  const site = `plays:\n${play('drain')}${play('serve')}`;
  assert.equal((await box.apply(site)).ran, ['drain', 'serve']);
  assert.equal((await box.apply(site)).ran, []);
});

test("a loop's item runs again only if another ran while it was absent", async () => {
  const box = sandbox();
  const ran = async (items: string) =>
    (await box.apply(`tasks: { deploy: { for_each: [${items}], steps: ['echo {{ item }} >>DIR/trace'] } }`)).ran;
  await ran('v1, v1.2');
  await ran('v1');
  assert.equal(await ran('v1, v1.2'), []);
  assert.equal(await ran('v1, v3'), ['v3']);
  assert.equal(await ran('v1, v1.2'), ['v1.2']);
});

test("a task that has left is reported once; a skipped one, or another playbook's, is not", async () => {
  const box = sandbox();
  await box.apply('tasks: { theirs: [RAN theirs] }', { file: 'other.yml' });
  await box.apply('tasks: { kept: [RAN a], old: [RAN b], off: [RAN c] }');
  const site = 'tasks: { kept: [RAN a], off: { when: false, steps: [RAN c] } }';
  assert.match((await box.run('plan', site)).notices, /^the task "old" is not in the playbook[^\n]*$/);
  assert.match((await box.apply(site)).notices, 'the task "old"');
  assert.is((await box.apply(site)).notices, '');
});

test.run();
