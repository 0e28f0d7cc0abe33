import { startHost, type TestHost } from '../../hosts/index.ts';
import { assert, suite } from '../../support/index.ts';
import { digest, fixture, playbook } from '../support/host.ts';
import { holdLock, outcome, task } from './outcome.ts';

const test = suite('dnf on a host with a history', { needs: ['hosts'] });
const section = (id: string, url = 'file:///srv/rpms') => `[${id}]\nname=${id}\nbaseurl=${url}\ngpgcheck=0\n`;
let host: TestHost;

test.before(async () => {
  host = await startHost({
    installed: ['createrepo-c', 'dnf', 'dnf-plugins-core', 'gpg-agent', 'rpm'],
    files: { '/usr/local/bin/rpms': fixture('rpms.sh'), '/etc/yum.repos.d/base.repo': section('base') },
  });
  await host.sh("rpms; printf '[main]\\nbest=False\\ninstallonly_limit=2\\n' >/etc/dnf/dnf.conf");
  await outcome(host, task('upgrade: safe'));
});

const given = (names: string) =>
  host.sh(`: >/etc/dnf/plugins/versionlock.list; rpm -qa 't-*' | xargs -r rpm -e; rm -f /var/lib/dnf/history*
    ${names && `dnf -qy install ${names}`}`);
const installed = () => host.sh("rpm -qa --qf '%{NAME}=%{VERSION}\\n' 't-*' | sort | xargs");
const absent = (name: string) => `package: { name: ${name}, state: absent }`;

test('dependents are named in the plan and warned of', async () => {
  await given("t-shop 't-a-name-*'");
  const tasks = task(absent('t-mailer'));
  assert.match((await outcome(host, tasks, { route: 'plan' })).reasons, /would also remove t-a-name-\S+-asks t-shop/);
  assert.match((await outcome(host, tasks)).warnings, 'also removed');
  assert.is(await installed(), '');
});

test('a declared dependent stays, and so does a dependency that is no longer used', async () => {
  await given('t-shop');
  const { printed } = await outcome(host, task('package: t-shop', absent('t-mailer')), { exitCode: 1 });
  assert.match(printed, 'remove t-shop, which the playbook declares');
  await outcome(host, task(absent('t-shop')));
  assert.is(await installed(), 't-mailer=1.0');
});

test('a named dependency survives autoremove, and an absent package does not return as a weak one', async () => {
  await given('t-shop');
  await outcome(host, task('package: [t-mailer, t-printing]', absent('t-announcer')));
  await host.sh('dnf -qy remove t-shop; dnf -qy autoremove');
  assert.is(await installed(), 't-mailer=1.0 t-printing=1.0');
});

test('an upgrade comes to rest beside held packages, declared versions and kernels', async () => {
  await given('t-core-1.0 t-plugin-1.0 t-pinned-1.0 t-kernel-1.0 t-kernel-2.0');
  await host.sh('dnf -q versionlock add t-core');
  const tasks = task('package: t-kernel', 'package: { name: t-pinned, version: 1.0 }', 'upgrade: safe');
  await outcome(host, tasks);
  assert.is(await installed(), 't-core=1.0 t-kernel=2.0 t-kernel=3.0 t-pinned=1.0 t-plugin=1.0');
  assert.equal((await outcome(host, tasks)).changed, []);
  const both = [2, 3].map((major) =>
    outcome(host, task(`package: { name: t-kernel, version: ${major}.0 }`), { route: 'plan' }),
  );
  assert.equal(
    (await Promise.all(both)).flatMap(({ pending }) => pending),
    [],
  );
});

test('a dead repository that dnf may skip is not "up to date"', async () => {
  await host.write('/etc/yum.repos.d/dead.repo', `${section('dead', 'file:///srv/dead')}skip_if_unavailable=True\n`);
  const run = outcome(host, task('upgrade: safe'), { exitCode: 1 });
  assert.match((await run.finally(() => host.sh('rm /etc/yum.repos.d/dead.repo'))).printed, 'upgrades could be missed');
});

test("the wait for dnf 5's lock file is visible", async () => {
  await given('');
  const release = await holdLock(host, '/var/lib/dnf/system-repo.lock');
  const run = host.spawnUrk(['apply', playbook(task('package: t-one')), '-o', 'json']);
  await run.waitFor('waiting for /var/lib/dnf/system-repo.lock');
  await release();
  assert.equal(digest((await run.result).stdout).changed, ['package t-one']);
});

test('a section with the same id or address is taken over', async () => {
  const others = section('other', 'file:///srv/other');
  await host.write('/etc/yum.repos.d/a.repo', `${section('tests', 'file:///srv/stale')}${others}`);
  const tasks = task('repo: { name: tests, url: "file:///srv/rpms/", insecure: true }');
  await outcome(host, tasks);
  assert.is(await host.sh("dnf -q repolist 2>&1 | awk 'NR > 1 { print $1 }' | xargs"), 'other tests');
  assert.equal((await outcome(host, tasks)).changed, []);
});

test('a database that cannot be read is not an empty one', async () => {
  await host.sh('rm -f /var/lib/rpm/rpmdb.sqlite-*; echo garbage >/var/lib/rpm/rpmdb.sqlite');
  assert.match((await outcome(host, task(absent('t-one')), { exitCode: 1 })).said, 'cannot be read');
});

test.run();
