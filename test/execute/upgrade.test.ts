import { join } from 'node:path';
import type * as Library from '../../src/index.ts';
import { assert, firstRelease, run, suite, type Release } from '../support/index.ts';
import { killableTarget, killRunner } from './killable.ts';
import { sandbox } from './sandbox.ts';

const test = suite('state that the first release wrote', { needs: ['proc'] });
let first: Release;

test.before(async () => void (first = await firstRelease()));

/** Gives the commands that ran. */
async function applyOld(box: ReturnType<typeof sandbox>, text: string, ...flags: string[]): Promise<string[]> {
  const { exitCode, output } = await first.urk(['apply', box.spec(text), '--state-dir', box.stateDir, ...flags]);
  assert.is(exitCode, 0, output);
  return box.takeTrace();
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
  const box = sandbox();
  box.write('mishap', '');
  assert.is((await applyOld(box, site(1))).length, 12);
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
  assert.equal(await applyOld(box, site(2), '--only', 'config'), ['pre', 'reload', 'post']);
  assert.equal([(await box.apply(site(2))).ran, (await box.apply(site(2))).ran], [['restart', 'warm'], []]);
});

const mishaps = {
  failed: ['false', 'unfinished'],
  'was killed': [killRunner, 'interrupted'],
} as const;
for (const [what, [mishap, reason]] of Object.entries(mishaps)) {
  test(`of a run that ${what} is resumed, with its post and its restarts`, async () => {
    const box = await provisioned();
    box.write('mishap', mishap);
    const old: typeof Library = await import(join(first.folder, 'dist/index.mjs'));
    const options = { targets: { box: killableTarget() }, stateDir: box.stateDir };
    const { exitCode } = await old.apply(old.loadPlaybook(box.spec(site(2))), options);
    assert.equal([exitCode, box.takeTrace()], [1, ['pre', 'reload']]);
    box.write('mishap', '');
    const { ran, ends } = await box.apply(site(2));
    assert.equal(ran, ['pre', 'reload', 'post', 'restart', 'warm']);
    assert.is(ends.find(({ step }) => step.label.includes('reload'))!.reason!.type, reason);
    assert.equal((await box.apply(site(2))).ran, []);
  });
}

test('is still open to the first release, and to its bundles, after this one has worked on it', async () => {
  const box = await provisioned();
  const bundle = await first.urk([
    'bundle',
    box.spec(site(2)),
    '--only',
    'restart',
    '--only',
    'warm',
    '--state-dir',
    box.stateDir,
  ]);
  assert.is(bundle.exitCode, 0, bundle.stderr);
  assert.equal((await box.apply(site(2), { only: ['config'] })).ran, ['pre', 'reload', 'post']);
  const { exitCode, output } = await run('sh', [box.write('bundle.sh', bundle.stdout)]);
  assert.equal([exitCode, box.takeTrace()], [0, ['restart', 'warm']], output);
  assert.equal([(await box.apply(site(2))).ran, await applyOld(box, site(2))], [[], []]);
});

test.run();
