import { compile } from '../../compile/compile.ts';
import { startHost } from '../../hosts/index.ts';
import { assert, eventually, runsAll, suite } from '../../support/index.ts';
import { addApplets } from '../support/busybox.ts';
import { play } from '../support/host.ts';

const test = suite('cron commands', { needs: ['hosts'] });
const entry = (name: string, command: string, more = {}) =>
  JSON.stringify({ cron: { name, schedule: '@reboot', command }, ...more });

test('reach the shell as they were written, through a real cron', async () => {
  const value = `100% "it's" \\% \\\\ $HOME\n# second line`;
  const jobs = [
    ['printf %s 50% >/run/job0', '50%'],
    [String.raw`printf %s 'a\%b\\c' >/run/job1`, String.raw`a\%b\\c`],
    ['# two lines\necho one >/run/job2.new\nmv /run/job2.new /run/job2', 'one\n'],
    ['printf %s {{ value }} >/run/job3', value],
  ] as const;
  const tasks = `{ a: [${jobs.map(([command], index) => entry(`job ${index}`, command, { vars: { value } })).join()}] }`;
  const host = await startHost({ installed: ['cron'] });
  await play(host, tasks);
  assert.equal((await play(host, tasks)).changed, []);
  await host.sh('$(command -v cron || command -v crond) </dev/null >/dev/null 2>&1');
  await eventually('the jobs', async () => (await host.sh('find /run -name "job?" -size +0 | wc -l')) === '4');
  for (const [index, [, printed]] of jobs.entries()) assert.is(await host.read(`/run/job${index}`), printed);
});

if (runsAll) {
  test('keep a bare % for BusyBox, which would pass a backslash on', async () => {
    const host = await startHost({ kind: 'busybox' });
    await addApplets(host);
    const tasks = `{ a: [${entry('day', "date '+%F'")}] }`;
    await play(host, tasks);
    assert.is(await host.sh('crontab -l'), "@reboot date '+%F' # urk: day");
    assert.equal((await play(host, tasks)).changed, []);
  });
}

test('go into the crontab of the account that the step runs as, and stay there', async () => {
  const host = await startHost({ installed: ['cron'] });
  const tasks = `{ a: { as: guest, steps: [${entry('job', 'true')}] }, b: [${entry('job', 'false')}] }`;
  await play(host, tasks);
  assert.is(await host.sh('crontab -l -u guest; crontab -l'), '@reboot true # urk: job\n@reboot false # urk: job');
  assert.equal((await play(host, tasks)).changed, []);
});

test('get no `env` or `cwd`, and urk says so', () => {
  const warnings = (more: object) => JSON.stringify(compile(`tasks: { a: [${entry('job', 'true', more)}] }`).warnings);
  assert.match(warnings({ env: { BUCKET: 'nightly' } }), 'does not reach the job');
  assert.match(warnings({ cwd: '/srv' }), 'cd FOLDER');
  assert.is(warnings({}), '[]');
});

test.run();
