import { startHost, users, type TestHost } from '../../hosts/index.ts';
import { assert, firstRelease, suite } from '../../support/index.ts';
import { fixture, playbook } from '../support/host.ts';
import { outcome, task } from './outcome.ts';

const test = suite('apt: the packages that a step does not name', { needs: ['hosts'] });
let host: TestHost;

test.before(async () => {
  host = await startHost({ files: { '/usr/local/bin/debs': fixture('debs.sh') } });
  await host.sh(`dpkg --add-architecture i386
    debs t-mailer 1 'Provides: t-mta'; debs t-shop 1 'Depends: t-mailer'; debs t-rival 1 'Conflicts: t-mailer'
    debs t-postman 1 'Provides: t-mta'; debs t-announcer 1; debs t-printing 1 'Recommends: t-announcer'; debs t-scanning 1 'Depends: t-announcer'
    debs t-lib 1; debs t-lib 2; debs t-app 1 'Depends: t-lib'; debs t-modern 1 'Depends: t-lib (>= 2)'
    debs t-grows 1; debs t-grows 2 'Recommends: t-announcer'; debs t-evicts 1 'Important: yes'
    debs t-evicts 2 "$(printf 'Important: yes\\nConflicts: t-mailer')"
    for arch in $(dpkg --print-architecture) i386; do ARCH=$arch debs t-both 1 'Multi-Arch: same'; done
    ARCH=i386 debs t-legacy 1
    echo 'deb [trusted=yes] copy:/srv/debs ./' >/etc/apt/sources.list`);
  await outcome(host, task('upgrade: safe'));
});

/** Leaves only these of the tests' packages, installed by hand. */
const given = (names: string) =>
  host.sh(`dpkg-query -W -f '\${binary:Package}\\n' 't-*' 2>/dev/null | xargs -r dpkg --purge --force-all 2>&1
    rm -f /var/lib/apt/extended_states; apt-get -qq install ${names}`);
const installed = () =>
  host.sh(
    `dpkg-query -W -f '\${db:Status-Abbrev} \${binary:Package}=\${Version}\\n' | awk '/^.i +t-/ { print $2 }' | xargs`,
  );
const absent = (name: string, more = '') => `package: { name: ${name}, state: absent, ${more} }`;

test('a plan names the dependents that would go, and the apply warns of them', async () => {
  await given('t-shop');
  const tasks = task(absent('t-mailer', 'purge: true'));
  const before = host.snapshot();
  assert.match((await outcome(host, tasks, { route: 'plan' })).reasons, 'would also remove t-shop');
  assert.equal(host.snapshot(), before);
  assert.match((await outcome(host, tasks)).warnings, /also removed t-shop.*remove_others/);
  assert.is(await host.sh('ls /etc/t-*'), '/etc/t-shop.conf', 'only what is named is purged');
});

test('so it is with packages that conflict with a new one', async () => {
  await given('t-shop');
  const tasks = task('package: [t-announcer, t-nowhere-yet, t-rival]');
  const { reasons } = await outcome(host, tasks, { route: 'plan' });
  assert.match(reasons, /^(.*not installed\n){2}.*not installed.*would also remove t-mailer t-shop$/);
  assert.match((await outcome(host, task('package: t-rival'))).warnings, 'also removed t-mailer t-shop');
});

test('remove_others refuses that, or allows it without a warning', async () => {
  await given('t-shop');
  const refused = await outcome(host, task(absent('t-mailer', 'remove_others: false')), { exitCode: 1 });
  assert.match(refused.printed, 'would also remove t-shop');
  assert.is(await installed(), 't-mailer=1 t-shop=1');
  assert.is((await outcome(host, task(absent('t-mailer', 'remove_others: true')))).warnings, '');
  assert.is(await installed(), '');
});

test("the host's own setting removes no unused dependency", async () => {
  await given('t-shop');
  await host.write('/etc/apt/apt.conf.d/tidy', 'APT::Get::AutomaticRemove "true";\n');
  await outcome(host, task(absent('t-shop'))).finally(() => host.sh('rm /etc/apt/apt.conf.d/tidy'));
  assert.is(await installed(), 't-mailer=1');
});

for (const [what, steps, text] of [
  ['a removal, before it', [absent('t-mailer'), 'log: between', 'package: t-shop'], 'remove t-shop'],
  ['a removal, after it', ['package: t-shop', absent('t-mailer', 'remove_others: true')], 'remove t-shop'],
  ['a conflict', ['package: t-shop', 'package: t-rival'], 'remove t-shop'],
  ['the removal of its provider', ['package: t-mta', absent('t-mailer')], 'provides the declared t-mta'],
] as const) {
  test(`a declared package does not fall to ${what}`, async () => {
    await given('t-shop t-mailer');
    const tasks = task(...steps);
    assert.match((await outcome(host, tasks, { route: 'plan' })).reasons, 'will be refused');
    assert.match((await outcome(host, tasks, { exitCode: 1 })).printed, text);
    assert.is(await installed(), 't-mailer=1 t-shop=1');
  });
}

test('one provider of a declared name may take the place of another', async () => {
  await given('t-mailer');
  await outcome(host, task('package: [t-mta, t-postman]', absent('t-mailer')));
  assert.is(await installed(), 't-postman=1');
});

test('a package that is declared absent does not return as recommended, and is refused as a dependency', async () => {
  await given('');
  await outcome(host, task(absent('t-announcer'), 'log: between', 'package: t-printing'));
  const { printed } = await outcome(host, task(absent('t-announcer'), 'package: t-scanning'), { exitCode: 1 });
  assert.match(printed, 'install t-announcer, which the playbook declares absent');
  assert.is(await installed(), 't-printing=1');
});

test('what is needed only for a while may be installed and removed again', async () => {
  await given('');
  const temporary = '{ package: t-scanning, rerun: on_change }';
  await outcome(host, task(temporary, 'test -e /etc/t-announcer.conf', absent('[t-scanning, t-announcer]')));
  assert.is(await installed(), '');
});

test('a declared version holds against another package and against upgrades', async () => {
  await given('t-lib=1 t-grows=1');
  const pinned = 'package: { name: t-lib, version: 1 }';
  assert.match(
    (await outcome(host, task(pinned, 'package: t-modern'), { exitCode: 1 })).printed,
    'take t-lib to version 2',
  );
  const tasks = task(pinned, absent('t-announcer'), 'upgrade: safe', 'upgrade: { packages: t-lib }');
  await outcome(host, tasks);
  assert.is(await installed(), 't-grows=2 t-lib=1');
  assert.equal((await outcome(host, tasks)).changed, []);
});

test('a full upgrade names what it removes, and spares what is declared', async () => {
  await given('t-shop t-evicts=1');
  assert.match(
    (await outcome(host, task('upgrade: full'), { route: 'plan' })).reasons,
    'to be removed: t-mailer t-shop',
  );
  const { printed } = await outcome(host, task('package: t-shop', 'upgrade: full'), { exitCode: 1 });
  assert.match(printed, 'remove t-shop, which the playbook declares');
  assert.is(await installed(), 't-evicts=1 t-mailer=1 t-shop=1');
});

test('an upgrade by name leaves a dependency marked as one', async () => {
  await given('t-lib=1 t-app; apt-mark auto t-lib');
  await outcome(host, task('upgrade: { packages: t-lib }'));
  assert.equal([await installed(), await host.sh('apt-mark showauto "t-*"')], ['t-app=1 t-lib=2', 't-lib']);
});

test('a named dependency, or the provider of a name, survives autoremove', async () => {
  await given('t-shop t-app');
  const asGuest = await host.urk(['apply', playbook(`${task('package: t-lib')}\nsudo: false`)], { user: users.plain });
  assert.is(asGuest.exitCode, 0, asGuest.output);
  assert.match(asGuest.output, 'only root can change that');
  await outcome(host, task('package: [t-mta, t-lib]'));
  await host.sh('apt-get -qq --autoremove remove t-shop t-app');
  assert.is(await installed(), 't-lib=2 t-mailer=1');
});

test('on state of the first release, marking it reruns no command', async () => {
  await given('t-app');
  const tasks = '{ old: [package: t-lib, echo >>/run/ran], watcher: { watch: old, steps: [echo >>/run/ran] } }';
  const first = await (
    await firstRelease()
  ).urk(['apply', playbook(tasks), '-H', host.name, '--ssh-config', host.sshConfig]);
  assert.is(first.exitCode, 0, first.output);
  assert.is(await host.sh('apt-mark showauto "t-*"'), 't-lib');
  assert.equal((await outcome(host, tasks)).changed, ['package t-lib']);
  assert.equal([await host.sh('apt-mark showauto "t-*"'), await host.sh('wc -l </run/ran')], ['', '2']);
});

test('an installation that changed nothing leaves the commands below it done', async () => {
  const tasks = (names: string) => `{ typo: [package: [${names}], echo >>/run/typo] }`;
  await outcome(host, tasks('dpkg'));
  await outcome(host, tasks('dpkg, t-nowhere'), { exitCode: 1 });
  assert.equal((await outcome(host, tasks('dpkg'))).changed, []);
});

test("a bare name means the host's architecture, unless the package has only another", async () => {
  await given('t-both:i386');
  const native = await host.sh('dpkg --print-architecture');
  const present = task('package: [t-both, t-legacy, "t-both:i386"]');
  assert.equal((await outcome(host, present)).changed, ['package t-both', 'package t-legacy']);
  assert.is(await installed(), `t-both:${native}=1 t-both:i386=1 t-legacy:i386=1`);
  assert.equal((await outcome(host, present)).changed, []);
  const gone = task(absent('[t-both, t-legacy]'));
  await outcome(host, gone);
  assert.equal([await installed(), (await outcome(host, gone)).changed], ['t-both:i386=1', []]);
});

test('a warning of the package manager is nothing to upgrade', async () => {
  await given('');
  await host.sh(
    "cp /var/lib/dpkg/status /run/status; printf 'Package: t-odd\\nStatus: install ok installed\\nVersion: 1\\n' >>/var/lib/dpkg/status",
  );
  assert.match((await host.exec('dpkg-query -W t-odd')).stderr, 'warning');
  const run = outcome(host, task('upgrade: { packages: t-odd }'));
  assert.equal((await run.finally(() => host.sh('cp /run/status /var/lib/dpkg/status'))).changed, []);
});

test('a database that cannot be read is not an empty one', async () => {
  await host.sh('cp /var/lib/dpkg/status /run/status; echo garbage >>/var/lib/dpkg/status');
  const run = outcome(host, task(absent('t-both')), { exitCode: 1 });
  assert.match((await run.finally(() => host.sh('cp /run/status /var/lib/dpkg/status'))).said, 'cannot be read');
});

test('once a source is known to be dead, lists that were fresh do not make a host up to date', async () => {
  await given('');
  await outcome(host, task('upgrade: safe'));
  await host.sh('mv /srv/debs /srv/dead');
  await outcome(host, task('package: t-nowhere'), { exitCode: 1 });
  assert.match((await outcome(host, task('upgrade: safe'), { exitCode: 1 })).printed, 'upgrades could be missed');
});

test.run();
