import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { linkSource } from '../../src/execute/runner/source.ts';
import { localTarget } from '../../src/targets/local.ts';
import type { Shell, Target } from '../../src/targets/target.ts';
import { assert, suite, tempDir } from '../support/index.ts';
import { sandbox } from './sandbox.ts';

const test = suite("the runner's watchdog and its ways out", { needs: ['proc'] });

// An upload pings after each chunk, so pings come in bursts. The gaps vary, to hit the watchdog at every point.
const PINGS = `
trap '' USR1
u_relay=0 u_pump=0 u_silence=600 sent=0
urk_start_dog
while [ $sent -lt 1500 ] && kill -s USR1 $u_dog; do
  sent=$((sent + 1)) gap=0
  if [ $((sent % 3)) = 0 ]; then (exec cat </dev/null); fi
  while [ $gap -lt $((sent % 40)) ]; do gap=$((gap + 1)); done
done
kill $u_dog
echo $sent`;

for (const shell of ['/bin/bash', '/bin/sh'].filter((path) => existsSync(path))) {
  test(`bursts of pings are never taken for silence: ${shell}`, () => {
    const script = join(tempDir({ 'pings.sh': `${linkSource}${PINGS}` }), 'pings.sh');
    const { stdout } = spawnSync(shell, [script], { encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] });
    assert.is(stdout, '1500\n');
  });
}

test('a runner that leaves by itself says why', async () => {
  let shell: Shell;
  const local: Target = {
    async connect() {
      const connection = await localTarget().connect();
      return { close: () => connection.close(), shell: async () => (shell = await connection.shell()) };
    },
  };
  const { error } = await sandbox().apply('tasks: { t: [sleep 1, sleep 1, sleep 1] }', {
    targets: { local },
    subscribers: [({ type }) => type === 'step_start' && shell.stdin.end()],
  });
  assert.match(error, 'because its input ended');
});

test.run();
