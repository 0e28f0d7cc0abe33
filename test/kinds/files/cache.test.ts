import { sandbox } from '../../execute/sandbox.ts';
import { assert, firstRelease, suite } from '../../support/index.ts';
import { mustRun } from '../../support/process.ts';
import { asTester } from '../cases/git.ts';

const test = suite('file kinds and the cache', { needs: ['proc', 'git'] });
const shell = (cwd: string, script: string) => mustRun('sh', ['-ec', script], { cwd });

test("repairing a checkout's branch, which the first release did not check, reruns no command", async () => {
  const [box, first] = [sandbox(), await firstRelease()];
  await shell(box.dir, `git init -q -b main origin; ${asTester} -C origin commit -q --allow-empty -m one`);
  const site =
    'tasks:\n  app: [git: { url: DIR/origin, path: DIR/app, ref: main }, RAN build]\n  restart: { watch: app, steps: [RAN restart] }';
  const { exitCode, output } = await first.urk(['apply', box.spec(site), '--state-dir', box.stateDir]);
  assert.is(exitCode, 0, output);
  assert.equal(box.takeTrace(), ['build', 'restart']);

  await shell(box.dir, 'git -C app checkout -q --detach');
  assert.equal((await box.apply(site)).ran, []);
  assert.is(box.read('app/.git/HEAD'), 'ref: refs/heads/main\n');
  await shell(box.dir, 'git -C app checkout -q --detach');
  assert.equal((await box.apply(site)).ran, ['build', 'restart']);
});

test('what an archive brings is watched, and spared by a purge', async () => {
  const box = sandbox();
  const site = `tasks:
  tools: [directory: { path: DIR/tools, purge: true }]
  tool: [extract: { source: tool.tar, path: DIR/tools/a }]
  restart: { watch: 'path:DIR/tools/a/version', steps: [RAN restart] }`;
  for (const version of ['1', '2']) {
    await shell(box.dir, `echo ${version} >version; tar -cf tool.tar version`);
    assert.equal((await box.apply(site)).ran, ['restart']);
    assert.equal((await box.apply(site)).ran, []);
    assert.is(box.read('tools/a/version'), `${version}\n`);
  }
});

test.run();
