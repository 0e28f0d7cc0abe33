import { readFileSync } from 'node:fs';
import { assert, eventually, start, suite } from '../support/index.ts';
import { sandbox } from './sandbox.ts';

const test = suite('whose lock counts', { needs: ['proc'] });

const spec = 'tasks: { t: [RAN a] }';
const statOf = (pid: number) => readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)!.split(' ');
const startOf = (pid: number) => Number(statOf(pid)[19]);
const thisBoot = () => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
const locksIn = (box: ReturnType<typeof sandbox>) => box.stateFiles().filter((name) => name.startsWith('.lock.'));

/** A host with another run's lock file, which by default names this very process. */
function locked({ boot = thisBoot(), pid = process.pid, began = startOf(pid), step = '' } = {}) {
  const box = sandbox();
  box.write(`state/.lock.${boot}_${pid}_${began}`, `the other run\n${step}`);
  return box;
}

async function assertFree(box: ReturnType<typeof sandbox>): Promise<void> {
  const { exitCode, ran, error } = await box.apply(spec, { lockWaitSeconds: 0 });
  assert.equal([exitCode, ran, locksIn(box)], [0, ['a'], []], error);
}

async function assertHeld(box: ReturnType<typeof sandbox>, holder: string): Promise<void> {
  const { exitCode, ran, error } = await box.apply(spec, { lockWaitSeconds: 0 });
  assert.equal([exitCode, ran, locksIn(box).length], [1, [], 1]);
  assert.match(error, `locked by ${holder}`);
}

test('that of a live run', () => assertHeld(locked(), 'the other run'));

test('not one whose process id belongs to a later process', () => assertFree(locked({ began: 1 })));

test('not one from before a reboot, though id and start time recur', () =>
  assertFree(locked({ boot: '00000000-0000-0000-0000-000000000000' })));

test('that of a dead run whose last step lives, unless that id was reused too', async () => {
  const earlier = `${process.pid} 1\n`;
  const live = `${process.pid} ${startOf(process.pid)}\n`;
  await assertHeld(locked({ began: 1, step: earlier + live }), 'a step that is still running');
  await assertFree(locked({ began: 1, step: earlier }));
});

test('not that of a dead run that nobody has reaped', async () => {
  const child = 'until [ "$(cat /proc/$$/comm)" = cat ]; do sleep 0.05; done';
  const parent = start('sh', ['-c', `(${child}) & echo $!; exec cat`]);
  try {
    const pid = Number(await new Promise((printed) => parent.child.stdout.once('data', printed)));
    await eventually('the zombie', () => statOf(pid)[0] === 'Z', 60);
    await assertFree(locked({ pid }));
  } finally {
    parent.child.stdin.end();
  }
});

test("a plan warns of a live run, and leaves a dead run's file alone", async () => {
  assert.match((await locked().run('plan', spec)).notices, 'locked by the other run');
  const box = locked({ began: 1 });
  assert.equal([(await box.run('plan', spec)).notices, locksIn(box).length], ['', 1]);
});

test.run();
