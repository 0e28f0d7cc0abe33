import { assert, firstRelease, jsonLines, suite, urk, type Release } from '../support/index.ts';
import { sandbox } from './sandbox.ts';

const test = suite('state that the first release wrote');
let first: Release;

test.before(async () => void (first = await firstRelease()));

/** One host, and the same playbook applied by either release. Each gives the commands that ran. */
function host() {
  const box = sandbox();
  const applier =
    (program: typeof urk) =>
    async (text: string, exitCode: number, ...flags: string[]) => {
      const result = await program(['apply', box.spec(text), '--state-dir', box.stateDir, '-ojson', ...flags]);
      assert.is(result.exitCode, exitCode, result.output);
      return { ran: box.takeTrace(), events: jsonLines(result.stdout) };
    };
  return { ...box, applyOld: applier(first.urk) };
}

const site = (version: number) => `
kinds:
  live: { params: { side: { required: true } }, identity: 'live:shop', apply: 'echo live-{{ side }} >>DIR/trace' }
tasks:
  database:
    - { shell: RAN seed, rerun: never }
    - { shell: 'RAN token; echo "t-$$"', rerun: never, register: token }
    - { shell: RAN guarded; touch DIR/made, creates: DIR/made }
    - file: { path: DIR/token, content: '{{ token.stdout }}' }
  site:
    for_each: [a, b]
    steps: ['echo site-{{ item }} >>DIR/trace']
  side: [live: blue]
  config:
    pre: [RAN pre]
    post: [RAN post]
    steps:
      - file: { path: DIR/conf, content: v${version} }
      - RAN reload; . DIR/mishap
  restart: { watch: config, steps: [RAN restart, { shell: RAN announce, rerun: never }] }
  warm: { watch: 'path:DIR/conf', steps: [RAN warm] }`;

async function provisioned() {
  const box = host();
  box.write('mishap', '');
  assert.is((await box.applyOld(site(1), 0)).ran.length, 12);
  return box;
}

test('opens whole: nothing is pending, runs again or is warned of, and results are read back', async () => {
  const box = await provisioned();
  const token = box.read('token');
  assert.is((await box.run('check', site(1))).exitCode, 0);
  const { exitCode, ran, notices } = await box.apply(site(1));
  assert.equal([exitCode, ran, notices], [0, [], '']);
  box.remove('token');
  assert.equal([(await box.apply(site(1))).ran, box.read('token')], [[], token]);
  assert.equal((await box.apply(site(2))).ran, ['pre', 'reload', 'post', 'restart', 'warm']);
});

test('keeps the restarts that --only left due', async () => {
  const box = await provisioned();
  assert.equal((await box.applyOld(site(2), 0, '--only', 'config')).ran, ['pre', 'reload', 'post']);
  assert.equal([(await box.apply(site(2))).ran, (await box.apply(site(2))).ran], [['restart', 'warm'], []]);
});

const mishaps = {
  failed: ['false', 'unfinished'],
  // The lock's name has the process id of the shell that records the steps.
  'was killed': ['kill -9 $(ls -A DIR/state | grep lock | cut -d _ -f 2)', 'interrupted'],
} as const;
for (const [what, [mishap, reason]] of Object.entries(mishaps)) {
  test(`of a run that ${what} is resumed, with its post and its restarts`, async () => {
    const box = await provisioned();
    box.write('mishap', mishap.replace('DIR', box.dir));
    assert.equal((await box.applyOld(site(2), 1)).ran, ['pre', 'reload']);
    box.write('mishap', '');
    const { ran, ends } = await box.apply(site(2));
    assert.equal(ran, ['pre', 'reload', 'post', 'restart', 'warm']);
    assert.is(ends.find(({ step }) => step.label.includes('reload'))!.reason!.type, reason);
    assert.equal((await box.apply(site(2))).ran, []);
  });
}

test.run();
