import { set } from '../compile/compile.ts';
import { assert, suite } from '../support/index.ts';
import { sandbox } from './sandbox.ts';

const test = suite('secrets in diffs', { needs: ['proc'] });
const HIDDEN = 'the diff is hidden, as it may hold a secret';

/** Applies `before` with the old secret, and plans `after` with a new one. Gives each step's hunks, and its reason. */
async function planAfter(before: string, after = before, fresh = 'fresh-apricot') {
  const box = sandbox();
  const spec = (tasks: string) => `params: { key: { secret: true } }\ntasks: ${tasks}`;
  assert.is((await box.apply(spec(before), { inputs: set({ key: 'stale-quince' }) })).error, '');
  const { ends, events } = await box.run('plan', spec(after), { inputs: set({ key: fresh }) });
  assert.not.match(JSON.stringify(events), /quince|apricot/);
  return ends.map(({ diff, reason }) => ({ diff: diff?.replace(/^[^]*@@\n/, ''), reason: reason?.text }));
}

test('a file shows its new lines masked, and of its old ones only the names', async () => {
  const file = (workers: number) =>
    `{ t: [file: { path: DIR/f, content: "[app]\\nk = {{ key }}\\nworkers = ${workers}\\n" }] }`;
  const [{ diff }] = await planAfter(file(4), file(16));
  const lines = ' [app]\n-k = ********\n-workers = ********\n+k = ********\n+workers = 16';
  assert.is(diff, `${lines}\nthe old lines are hidden, as they may hold a secret`);
});

test('the previous value stays hidden when the secret has left the step, and its task is renamed', async () => {
  for (const name of ['', 'name: settings, ']) {
    const [{ diff }] = await planAfter(
      `{ a: [{ ${name}file: { path: DIR/f, content: "{{ key }}\\n" } }] }`,
      `{ b: [{ ${name}file: { path: DIR/f, content: "plain\\n" } }] }`,
    );
    assert.match(diff, '-********\n+plain');
  }
});

test("an edit beside another task's secret says that it hides its diff, and other files show theirs", async () => {
  const tasks = (pool: number) => `
  a: [line: { path: DIR/f, match: ^pool, line: pool ${pool}, create: true }]
  b: [line: { path: DIR/f, match: ^k, line: "k {{ key }}" }]
  c: [file: { path: DIR/other, content: "${pool}\\n" }]`;
  assert.equal(
    (await planAfter(tasks(5), tasks(20))).map(({ diff }) => diff),
    [HIDDEN, HIDDEN, '-5\n+20'],
  );
});

test('a piece of a secret that is too short to mask hides the diff', async () => {
  const file = (value: string) => `{ t: [file: { path: DIR/f, content: "{{ ${value} }}\\n" }] }`;
  assert.is((await planAfter(file('key[:3]')))[0].diff, HIDDEN);
  assert.is((await planAfter(file('key'), file('key'), 'abc\ndef'))[0].diff, HIDDEN);
});

test('an edit within a secret hides the diff, and one beside it does not', async () => {
  const box = sandbox();
  box.write('f', 'a fresh-apricot b\n');
  const plan = async (match: string) => {
    const spec = `params: { key: { secret: true } }\ntasks: { t: [replace: { path: DIR/f, match: ${match}, with: x }] }`;
    return (await box.run('plan', spec, { inputs: set({ key: 'fresh-apricot' }) })).ends[0]!.diff;
  };
  assert.is(await plan('fresh'), HIDDEN);
  assert.match(await plan('b'), '-a ******** b\n+a ******** x');
});

test('a drift names no previous value, but still a mode', async () => {
  const tasks = (mode: string) =>
    `{ t: [link: { path: DIR/l, to: "{{ key }}" }, file: { path: DIR/f, content: "{{ key }}", mode: ${mode} }] }`;
  const [link, file] = await planAfter(tasks('0600'), tasks('0640'));
  assert.match(link.reason, 'leads to ********, wanted ********');
  assert.match(file.reason, /content differs; mode 0?600, wanted 0?640/);
});

test('a password that the run does not know is told by the name of its setting', async () => {
  const box = sandbox();
  const harmless = 'PasswordAuthentication no\nal ALL=NOPASSWD: /bin/ls\npasswd: files\npassword_file = /etc/a\n';
  const plan = async (text: string) => {
    box.write('f', text);
    const { ends } = await box.run(
      'plan',
      "tasks: { t: [replace: { path: DIR/f, match: 'pool 5', with: 'pool 20' }] }",
    );
    return ends[0]!.diff!;
  };
  for (const line of ['DB_PASSWORD="quince-1"', '"token": "quince-1",', 'requirepass quince-1', 'db://a:quince-1@b']) {
    const diff = await plan(`${line}\n${line} pool 5\n`);
    assert.match(diff, 'pool 20');
    assert.not.match(diff, 'quince');
  }
  assert.is(await plan('-----BEGIN PRIVATE KEY-----\nquince\npool 5\n'), HIDDEN);
  assert.not.match(await plan(harmless.replace('passwd', 'pool 5\npasswd')), '*');
});

test.run();
