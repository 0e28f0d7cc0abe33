import fc from 'fast-check';
import { readdirSync } from 'node:fs';
import { WarningLines } from '../../src/execute/play/warnings.ts';
import { assert, eventually, suite } from '../support/index.ts';
import { sandbox } from './sandbox.ts';

const test = suite("nothing reruns without a change, and a kind's helpers");

type Box = ReturnType<typeof sandbox>;

/** A resource that keeps a word in a file. Its check and its action start with the shell in those local files. */
const site = (word: string, { check = ':', apply = ':', keys = '' } = {}) => `
kinds:
  word:
    params: { text: { required: true } }
    identity: word:it
    check: |
      ${check}
      grep -sqx {{ text }} DIR/word
    apply: |
      ${apply}
      echo {{ text }} >DIR/word
tasks:
  t: { ${keys} steps: [{ word: ${word}, notify: handler }, RAN below] }
  watcher: { watch: t, steps: [RAN watcher] }
  handler: { handler: true, steps: [RAN handler] }`;
const ALL = ['below', 'watcher', 'handler'];
const REFUSE = '[ {{ text }} = good ] || fail_unchanged refused';

function snapshot(box: Box): Record<string, string> {
  const files = readdirSync(box.stateDir, { recursive: true, encoding: 'utf8' });
  const kept = files.filter((name) => name.includes('/') && !name.endsWith('/log'));
  return Object.fromEntries(kept.map((name) => [name, box.read(`state/${name}`)]));
}

test('a step that proves that it changed nothing leaves the state as it was', async () => {
  const box = sandbox();
  const options = { apply: REFUSE, keys: 'post: [RAN post],' };
  await box.apply(site('good', options));
  const before = snapshot(box);
  const { ends } = await box.apply(site('bad', options));
  assert.equal([ends[0]!.status, ends[0]!.exit_code, ends[0]!.output], ['failed', 1, 'refused\n']);
  assert.equal(snapshot(box), before);
  assert.equal((await box.apply(site('good', options))).ran, []);
});

test('after `note_change` there is no such proof, and after `pre` the `post` steps stay due', async () => {
  for (const [options, ran] of [
    [{ apply: `note_change; ${REFUSE}` }, ALL],
    [{ apply: REFUSE, keys: 'pre: [RAN pre], post: [RAN post],' }, ['post']],
  ] as const) {
    const box = sandbox();
    await box.apply(site('good', options));
    await box.apply(site('bad', options));
    assert.equal((await box.apply(site('good', options))).ran, ran);
  }
});

test("a user's command proves nothing by its exit code", async () => {
  const box = sandbox();
  await box.apply('tasks: { t: [RAN below] }');
  assert.is((await box.apply('tasks: { t: [exit 213, RAN below] }')).ends[0]!.exit_code, 213);
  assert.equal((await box.apply('tasks: { t: [RAN below] }')).ran, ['below']);
});

test('a missing folder fails a command whatever its ok_exit, and costs no marker or result', async () => {
  const box = sandbox();
  const spec = (cwd: string) => `
tasks:
  t:
    - { shell: echo kept, cwd: ${cwd}, ok_exit: [0, 1, 125], register: r }
    - echo {{ r.stdout }} >>DIR/trace`;
  await box.apply(spec('DIR'));
  assert.is((await box.apply(spec('DIR/missing'))).exitCode, 1);
  assert.equal((await box.apply(spec('DIR'))).ran, []);
});

test('a check that could not look fails its step, and acts on nothing', async () => {
  const box = sandbox();
  await box.apply(site('a'));
  for (const mode of ['plan', 'apply'] as const) {
    const { exitCode, ends } = await box.run(mode, site('b', { check: 'cannot_look it is locked' }));
    assert.equal([exitCode, ends[0]!.message, box.read('word')], [1, 'it is locked', 'a\n']);
  }
  assert.equal((await box.apply(site('a'))).ran, []);
});

test('a difference that the first release did not check reruns nothing on its state, and is drift afterwards', async () => {
  const box = sandbox();
  const spec = site('a', { check: '[ -e DIR/mended ] || drift_strict unmended', apply: 'touch DIR/mended' });
  await box.apply(spec);
  box.remove('state/t/origin');
  box.remove('mended');
  assert.is((await box.run('plan', spec)).hosts[0]!.counts.pending, 1);
  assert.equal([(await box.apply(spec)).ran, box.exists('mended')], [[], true]);
  box.remove('mended');
  assert.equal((await box.apply(spec)).ran, ALL);
});

test("a kind's warnings become notices, once each", async () => {
  const options = {
    check: 'if planning; then warn_user dry; fi; warn_user seen',
    apply: 'printf a; warn_user done; echo b',
  };
  const box = sandbox();
  assert.is((await box.run('plan', site('a', options))).notices, 'dry\nseen');
  const { notices, output } = await box.apply(site('a', options));
  assert.equal([notices, output], ['seen\ndone', 'ab\n']);
});

test('warnings and output come apart the same way however they are cut', () => {
  const parts = fc.array(fc.constantFrom('x', '\n', '\x1f', '\x1furk: w', 'urk: warning: no\n', 'WARN'));
  const property = fc.property(parts, fc.integer({ min: 1, max: 20 }), (pieces, size) => {
    const text = pieces.join('').replaceAll('WARN', '\x1furk: warning: é\n');
    const warned: string[] = [];
    const lines = new WarningLines((message) => warned.push(message));
    const bytes = Buffer.from(text);
    const rest: Buffer[] = [];
    for (let at = 0; at < bytes.length; at += size) rest.push(lines.take(bytes.subarray(at, at + size)));
    const pattern = /\x1furk: warning: (.*)\n/g;
    assert.is(Buffer.concat([...rest, lines.end()]).toString(), text.replace(pattern, ''));
    assert.equal(
      warned,
      Array.from(text.matchAll(pattern), (match) => match[1]),
    );
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});

test("a check that fails after the action warns for the user's own kind, and fails a built-in one", async () => {
  const box = sandbox();
  const own = await box.apply(site('a', { apply: 'exit 0' }));
  assert.is(own.exitCode, 0);
  assert.match(own.notices, 'still fails after its change');
  // The validator spoils what it is shown, so the file does not end as it was declared.
  const builtIn = await box.apply(
    `tasks: { f: [file: { path: DIR/f, content: a, validate: 'echo b >%s' }, RAN below] }`,
  );
  assert.equal([builtIn.exitCode, builtIn.ran], [1, []]);
  assert.match(builtIn.ends[0]!.message!, 'still fails after the change');
});

test('a guard that times out fails its step; one that is not found says so, and means not done', async () => {
  const box = sandbox();
  const guarded = (unless: string) => `tasks: { t: [{ shell: RAN wipe, unless: '${unless}', timeout: 1s }] }`;
  await box.apply(guarded('exit 0'));
  const slow = await box.apply(guarded('sleep 30'));
  assert.equal([slow.exitCode, slow.ran], [1, []]);
  assert.match(slow.ends[0]!.message!, '`unless` timed out');
  for (const unless of ['no-such-tool', 'no-such-tool | grep -q x']) {
    const { ran, notices } = await box.apply(guarded(unless));
    assert.equal(ran, ['wipe']);
    assert.match(notices, /no-such-tool.*not found/);
  }
  const plain = await box.apply(guarded('echo table not found >&2; exit 1'));
  assert.equal([plain.notices, plain.output], ['', '']);
});

test('what a daemon prints later is not in the stored result', async () => {
  const box = sandbox();
  const spec = `
tasks:
  t:
    - { shell: '(timeout 60 sh -c "until [ -e DIR/go ]; do sleep 0.05; done"; echo late; touch DIR/late) & echo id', register: r }
    - echo {{ r.stdout }} >>DIR/trace`;
  await box.apply(spec);
  box.write('go', '');
  await eventually('the daemon to print', async () => box.exists('late'));
  assert.equal((await box.apply(spec)).ran, []);
});

test('a resource is judged as it is after a wait', async () => {
  const box = sandbox();
  const spec = `tasks: { t: [wait: { command: echo theirs >DIR/conf }, file: { path: DIR/conf, content: ours }] }`;
  await box.apply(spec);
  await box.apply(spec);
  assert.is(box.read('conf'), 'ours');
});

test('a task that waits for a result reruns only what lies below a file that another task repaired', async () => {
  const box = sandbox();
  const playbook = `tasks:
  ask: [{ probe: echo yes, register: answer }]
  first: [file: { path: DIR/shared, content: a }]
  second:
    when: answer.stdout == 'yes'
    steps:
      - RAN above
      - { shell: RAN twin, when: "answer.stdout == 'no'" }
      - file: { path: DIR/shared, content: a }
      - RAN twin`;
  assert.equal((await box.apply(playbook)).ran, ['above', 'twin']);
  box.write('shared', 'drifted');
  assert.equal((await box.apply(playbook)).ran, ['twin']);
  assert.equal((await box.apply(playbook)).ran, []);
});

test.run();
