import { existsSync } from 'node:fs';
import { assert, suite, urk } from '../support/index.ts';
import { sandbox } from './sandbox.ts';

const test = suite('once means once');

const once = (word: string, more = '') => `{ shell: RAN ${word}, rerun: never${more && `, ${more}`} }`;
const task = (steps: string, name = 'db', keys = '') =>
  `tasks:\n  ${name}: { ${keys && `${keys}, `}steps: [${steps}] }\n`;
const ABOUT_TO_RUN = /is about to run.*`id`.*`moved_from`/;

function projects(box: ReturnType<typeof sandbox>, explicit: boolean) {
  return ['shop', 'blog'].map((name) => {
    if (explicit) box.write(`${name}/urk.config.yml`, `project: ${name}\n`);
    return (text: string, options = {}) => box.apply(text, { file: `${name}/site.yml`, ...options });
  }) as [typeof box.apply, typeof box.apply];
}

test('a skipped step keeps its marker and its result, also while its task breaks', async () => {
  const box = sandbox();
  const site = (on: boolean, above: string) =>
    task(`RAN ${above}, { shell: RAN seed; echo 42, rerun: never, register: r, when: ${on} },
      { file: { path: DIR/result, content: '{{ r.stdout }}' }, when: ${on} }`);
  await box.apply(site(true, 'a'));
  assert.match((await box.apply(site(false, 'b'))).notices, /seed.*was removed/);
  assert.is((await box.apply(site(false, 'b'))).notices, '');
  box.remove('result');
  const back = await box.apply(site(true, 'b'));
  assert.equal([back.ran, back.notices, box.read('result')], [[], '', '42']);
});

test('an edit runs it, with a warning in plan and apply; going back does not', async () => {
  const box = sandbox();
  assert.is((await box.apply(task(once('a')))).notices, '');
  assert.match((await box.run('plan', task(once('b')))).notices, ABOUT_TO_RUN);
  const edited = await box.apply(task(once('b')));
  assert.equal(edited.ran, ['b']);
  assert.match(edited.notices, ABOUT_TO_RUN);
  const back = await box.apply(task(once('a')));
  assert.equal(back.ran, []);
  assert.match(back.notices, 'does not run again');
  assert.is((await box.apply(task(once('a')))).notices, '');
});

test('a rename, a rename with an edit, and a move between tasks warn; a new step does not', async () => {
  const box = sandbox();
  await box.apply(task(once('a')));
  const notices = async (text: string) => (await box.run('plan', text)).notices;
  assert.match(await notices(task(once('a'), 'database')), ABOUT_TO_RUN);
  assert.match(await notices(task(once('b'), 'database')), ABOUT_TO_RUN);
  assert.match(await notices(`${task('RAN x')}  other: [${once('a')}]`), ABOUT_TO_RUN);
  assert.is(await notices(task(`${once('new')}, ${once('a')}`)), '');
  assert.is(await notices(`${task(once('a'))}  other: [${once('a')}]`), '');
});

test('a step that becomes once-only is protected, and one that stops being so is not', async () => {
  const box = sandbox();
  await box.apply(task('RAN a'));
  await box.apply(task(once('a')));
  await box.apply(task('RAN other'));
  assert.equal((await box.apply(task(once('a')))).ran, []);
  await box.apply(task('RAN above, exit 1, RAN a'));
  assert.equal((await box.apply(task('RAN above, RAN a'))).ran, ['a']);
});

test('an id outlasts edits and moves with its result, but not `cache clear`', async () => {
  const box = sandbox();
  const site = (word: string, name: string, id = ', id: seed') =>
    task(
      `{ shell: RAN ${word}; echo ${word}, rerun: never, register: r${id} }, file: { path: DIR/result, content: '{{ r.stdout }}' }`,
      name,
    );
  await box.apply(site('a', 'db', ''));
  assert.equal((await box.apply(site('a', 'db'))).ran, []);
  assert.is((await box.run('plan', site('b', 'db'))).hosts[0]!.counts.pending, 0);
  for (const text of [site('b', 'db'), site('c', 'database'), site('c', 'database', '')]) {
    const { ran, notices } = await box.apply(text);
    assert.equal([ran, box.read('result')], [[], 'a']);
    assert.not.match(notices, 'once-only');
  }
  const cleared = await urk(['cache', 'clear', box.path('site.yml'), 'database', '--state-dir', box.stateDir]);
  assert.is(cleared.exitCode, 0, cleared.output);
  assert.equal((await box.apply(site('d', 'database'))).ran, ['d']);
});

test("another playbook's id in another task does not count", async () => {
  const [shop, blog] = projects(sandbox(), false);
  await shop(task(once('shop', 'id: seed'), 'shop'));
  assert.equal((await blog(task(once('blog', 'id: seed'), 'blog'))).ran, ['blog']);
});

test('moved_from carries the state over, which a plan only reads', async () => {
  const box = sandbox();
  await box.apply(task(`${once('a')}, RAN b`));
  const moved = task(`${once('a')}, RAN b`, 'database', 'moved_from: db');
  const plan = await box.run('plan', moved);
  assert.equal([plan.hosts[0]!.counts.pending, plan.notices, box.exists('state/database')], [0, '', false]);
  const { ran, notices } = await box.apply(moved);
  assert.equal([ran, notices, box.exists('state/db')], [[], '', false]);
});

test('moved_from that is written after a failed apply still saves the once-only steps', async () => {
  const box = sandbox();
  await box.apply(task(once('a')));
  await box.apply(task(`exit 1, ${once('a')}`, 'database'));
  assert.equal((await box.apply(task(once('a'), 'database', 'moved_from: db'))).ran, []);
});

test('playbooks that share a task name keep their once-only markers, even under moved_from', async () => {
  const [shop, blog] = projects(sandbox(), false);
  await shop(task(once('shop')));
  assert.match((await blog(task(once('blog')))).notices, /shop\/site.yml.*`namespace`/);
  await blog(task('RAN shop'));
  await blog(task(once('blog'), 'database', 'moved_from: db'));
  assert.equal((await shop(task(once('shop')))).ran, []);
  assert.equal((await blog(task(once('blog'), 'database', 'moved_from: db'))).ran, []);
});

test('an edited step in a renamed task gets its warning, though another playbook was in the old task last', async () => {
  const [shop, blog] = projects(sandbox(), false);
  await shop(task(once('shop')));
  await blog(task('RAN blog'));
  assert.match(
    (await shop(task(once('edited'), 'database'))).notices,
    /is about to run, and may be .* of the task "db"/,
  );
});

test('explicit projects stop each other before any change, unless one takes over', async () => {
  const [shop, blog] = projects(sandbox(), true);
  await shop(task(once('shop')));
  const site = `tasks:\n  first: [RAN first]\n  db: [${once('blog')}]`;
  const stopped = await blog(site);
  assert.equal([stopped.exitCode, stopped.ran], [1, []]);
  assert.match(stopped.error, /the project shop.*`namespace`/);
  assert.equal((await blog(site, { takeOver: true })).ran, ['first', 'blog']);
  assert.equal((await shop(task(once('shop')))).ran, []);
});

test('renaming the folder or naming the project reruns, stops and says nothing', async () => {
  const box = sandbox();
  const site = task(`${once('a')}, RAN b`);
  await box.apply(site, { file: 'old/site.yml' });
  const renamed = await box.apply(site, { file: 'new/site.yml' });
  box.write('new/urk.config.yml', 'project: shop\n');
  const named = await box.apply(site, { file: 'new/site.yml' });
  for (const { exitCode, ran, notices } of [renamed, named]) assert.equal([exitCode, ran, notices], [0, [], '']);
});

test("another machine's state is reported until the first apply", async () => {
  const box = sandbox();
  await box.apply(task(once('a')));
  if (!existsSync('/etc/machine-id') || !box.exists('state/.machine'))
    return assert.equal(box.stateFiles(), ['.format', 'db']);
  box.write('state/.machine', `${'1'.repeat(32)}\n`);
  assert.match((await box.run('plan', task(once('a')))).notices, 'another machine');
  assert.match((await box.apply(task(once('a')))).notices, 'another machine');
  assert.is((await box.apply(task(once('a')))).notices, '');
});

test.run();
