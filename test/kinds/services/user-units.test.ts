import { startHost, type TestHost } from '../../hosts/index.ts';
import { assert, eventually, suite } from '../../support/index.ts';
import { play } from '../support/host.ts';

const test = suite("an account's own services", { needs: ['hosts'] });
const unit = (seconds: number) => `[Service]\nExecStart=/bin/sleep ${seconds}\n[Install]\nWantedBy=default.target\n`;
const tasks = (...steps: object[]) => JSON.stringify({ a: steps });
const file = (seconds: number) => ({ file: { path: '/etc/systemd/user/sync.service', content: unit(seconds) } });
const service = { service: { name: 'sync', user: 'guest' } };
let host: TestHost;
const sleepers = () => host.sh('ps -C sleep -o user=,args= | grep "sleep 77" | xargs');

test.before(async () => (host = await startHost({ kind: 'systemd', installed: ['libpam-systemd'] })));

test('a plan starts nothing', async () => {
  assert.is((await play(host, tasks(file(771), service), { route: 'plan' })).pending.length, 2);
  assert.is(await host.sh('systemctl is-active user@$(id -u guest) || :'), 'inactive');
});

test('run as that account, and come back after a boot', async () => {
  await play(host, tasks(file(771), service));
  assert.is(await sleepers(), 'guest /bin/sleep 771');
  assert.equal((await play(host, tasks(file(771), service))).changed, []);
  await host.reset();
  await eventually('the service', async () => (await sleepers()) === 'guest /bin/sleep 771');
});

test('a restart reads the changed unit', async () => {
  await play(host, tasks(file(772), { restart: { name: 'sync', user: 'guest' } }));
  assert.is(await sleepers(), 'guest /bin/sleep 772');
});

test('a step with `as` gets the runtime folder of that account', async () => {
  const { printed } = await play(host, tasks({ shell: 'systemctl --user is-active sync', as: 'guest' }));
  assert.is(printed, 'active\n');
});

test('are stopped and disabled', async () => {
  const off = tasks({ service: { ...service.service, state: 'stopped', enabled: false } });
  await play(host, off);
  assert.is(await sleepers(), '');
  assert.is(await host.sh('find /home/guest/.config -name sync.service'), '');
  assert.equal((await play(host, off)).changed, []);
});

test("a folder of root's, in which the account could make no link, is named before anything starts", async () => {
  const own = { file: { path: '/home/app/.config/systemd/user/own.service', content: unit(773) } };
  const steps = tasks({ user: 'app' }, own, { service: { name: 'own', user: 'app' } });
  assert.match((await play(host, steps, { exitCode: 1 })).printed, 'does not own /home/app/.config/systemd/user');
  assert.is(await sleepers(), '');
  await host.sh('chown -R app /home/app');
  await play(host, steps);
  assert.is(await sleepers(), 'app /bin/sleep 773');
});

test('end with their account, and urk names the crontab that stays', async () => {
  await host.write('/var/spool/cron/crontabs/app', '@daily true\n');
  const { events } = await play(host, tasks({ user: { name: 'app', state: 'absent' } }));
  assert.match(JSON.stringify(events), 'its crontab /var/spool/cron/crontabs/app stays');
  assert.is(await host.sh('getent passwd app || ls /var/lib/systemd/linger'), 'guest');
  assert.is(await sleepers(), '');
});

test.run();
