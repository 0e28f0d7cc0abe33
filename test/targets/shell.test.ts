import { createHash, randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { localTarget } from '../../src/targets/local.ts';
import { createSshPool } from '../../src/targets/ssh/index.ts';
import type { Target } from '../../src/targets/target.ts';
import { startHost, type TestHost } from '../hosts/index.ts';
import { assert, eventually, suite, tempDir } from '../support/index.ts';
import { transports } from './ssh-setup.ts';
import { listen, talk, withEnvironment } from './talk.ts';

/** What every target promises. */
function keepsTheContract(title: string, needs: string[], makeTarget: () => Promise<Target>) {
  const test = suite(title, { needs });
  let target: Target;
  test.before(async () => (target = await makeTarget()));

  test('starts at home with no terminal, and keeps the streams apart', async () => {
    const result = await talk(target, '[ "$PWD" = "$HOME" ] && [ ! -t 0 ] && printf home; printf oops >&2; exit 255');
    assert.equal(result, { stdout: 'home', stderr: 'oops', why: 'the shell exited with code 255' });
  });

  test('has delivered all output when it ends, though a daemon holds the streams', async () => {
    const { stdout, stderr } = await talk(target, 'sleep 600 & echo $!; head -c 5000000 /dev/zero >&2; exit');
    assert.is(stderr.length, 5_000_000);
    assert.is((await talk(target, `kill ${stdout.trim()} && echo alive`)).stdout, 'alive\n');
  });

  test('holds an upload back until it is read, and runs a second shell beside it', async () => {
    const connection = await target.connect();
    const [first, second] = [await connection.shell(), await connection.shell()];
    const [heard, heardSecond] = [listen(first), listen(second)];
    const gate = `/tmp/urk-gate-${randomBytes(6).toString('hex')}`;
    first.stdin.write(`echo ready; until rm ${gate} 2>/dev/null; do sleep 0.05; done; sha256sum; exit\n`);
    await eventually('the shell', () => heard.stdout());
    const [block, hash] = [randomBytes(1 << 20), createHash('sha256')];
    let taken = 0;
    function* blocks() {
      for (; taken < 24; taken++) yield (hash.update(block), block);
    }
    const upload = pipeline(Readable.from(blocks(), { objectMode: false }), first.stdin);
    await sleep(150);
    assert.ok(taken < 12, `${taken} MiB were taken`);
    second.stdin.end(`: > ${gate}; echo second\n`);
    await Promise.all([upload, first.ended, second.ended]);
    connection.close();
    assert.equal([heard.stdout(), heardSecond.stdout()], [`ready\n${hash.digest('hex')}  -\n`, 'second\n']);
  });

  test('closing sends no signal: the running command finishes', async () => {
    const connection = await target.connect();
    const shell = await connection.shell();
    const heard = listen(shell);
    const done = `/tmp/urk-done-${randomBytes(6).toString('hex')}`;
    shell.stdin.write(`echo started; sleep 0.2; : > ${done}\n`);
    await eventually('the shell', () => heard.stdout());
    connection.close();
    assert.is(await shell.ended, 'closed by urk');
    const wait = `for i in $(seq 200); do rm ${done} 2>/dev/null && echo finished && break; sleep 0.05; done`;
    assert.is((await talk(target, wait)).stdout, 'finished\n');
  });

  test.run();
}

keepsTheContract('local target', [], async () => localTarget());
for (const kind of ['debian', 'busybox'] as const) {
  let booting: Promise<TestHost>;
  for (const transport of transports) {
    keepsTheContract(`${transport} to ${kind === 'debian' ? 'OpenSSH' : 'Dropbear'}`, ['hosts'], async () => {
      const { sshConfig, name } = await (booting ??= startHost({ kind }));
      return createSshPool({ sshConfig, transport }).target({ host: name });
    });
  }
}

const test = suite('local target', { needs: ['proc'] });

test("runs in a session of its own, without urk's secrets", async () => {
  const script = 'echo "[$URK_SUDO_PASSWORD] [$KEPT] $PWD"; set -- $(cat /proc/$$/stat); [ "$6" = $$ ] && echo leader';
  const HOME = tempDir();
  const { stdout } = await withEnvironment({ URK_SUDO_PASSWORD: 'x', KEPT: 'y', HOME }, () =>
    talk(localTarget(), script),
  );
  assert.is(stdout, `[] [y] ${HOME}\nleader\n`);
});

test.run();
