import { join } from 'node:path';
import { startHost } from '../../hosts/index.ts';
import { assert, suite, tempDir } from '../../support/index.ts';
import { digest, fixture, playbook } from '../support/host.ts';
import { holdLock, outcome, task } from './outcome.ts';

const test = suite("packages beside Debian's own programs", { needs: ['hosts'] });

test('needrestart restarts nothing after an installation, and follows its configuration after an upgrade', async () => {
  const files = {
    '/usr/local/bin/debs': fixture('debs.sh'),
    '/etc/needrestart/conf.d/auto.conf': "$nrconf{restart} = 'a'; $nrconf{kernelhints} = 0; $nrconf{ucodehints} = 0;\n",
    '/etc/systemd/system/stale.service': '[Service]\nExecStart=/usr/local/bin/stale 9999\n',
  };
  const host = await startHost({ kind: 'systemd', installed: ['needrestart'], files });
  await host.sh(`debs t-one 1; debs t-one 2; echo 'deb [trusted=yes] copy:/srv/debs ./' >/etc/apt/sources.list
    install /bin/sleep /usr/local/bin/stale; systemctl start stale; sleep 1; install /bin/sleep /usr/local/bin/stale`);
  const pid = () => host.sh('systemctl show --value -p MainPID stale');
  const before = await pid();
  assert.match((await outcome(host, task('package: { name: t-one, version: 1 }'))).printed, 'stale.service');
  assert.is(await pid(), before);
  await outcome(host, task('upgrade: safe'));
  assert.is.not(await pid(), before);
  await host.stop();
});

test('an answer reaches a package of an earlier task, and waits for the lock of debconf', async () => {
  const host = await startHost({ packages: ['locales'] });
  const answer =
    '{ name: locales, question: locales/locales_to_be_generated, type: multiselect, value: nl_NL ISO-8859-1 }';
  const tasks = `{ a: [package: locales], b: [debconf: ${answer}] }`;
  const release = await holdLock(host, '/var/cache/debconf/config.dat', 'flock');
  const run = host.spawnUrk(['apply', playbook(tasks), '-o', 'json']);
  await run.waitFor("waiting for debconf's database");
  await release();
  assert.is(digest((await run.result).stdout).changed.length, 2);
  assert.match(await host.sh('locale -a'), 'nl_NL');
  assert.equal((await outcome(host, tasks)).changed, []);
  await host.stop();
});

test('another build of the same version is installed, and an upgrade leaves it alone', async () => {
  const host = await startHost({ files: { '/usr/local/bin/debs': fixture('debs.sh') } });
  await host.sh(`debs t-own 2; echo 'deb [trusted=yes] copy:/srv/debs ./' >/etc/apt/sources.list
    for build in one two; do FOLDER=/srv/$build debs t-own 1 "Homepage: $build"; done`);
  for (const build of ['one', 'two', 'one']) {
    const source = join(tempDir({ 'own.deb': await host.readBytes(`/srv/${build}/t-own_1.deb`) }), 'own.deb');
    await outcome(host, task(`package: { name: t-own, source: ${source} }`, 'upgrade: safe'));
    assert.is(await host.sh("dpkg-query -W -f '${Version} ${Homepage}' t-own"), `1 ${build}`);
  }
  await host.stop();
});

test.run();
