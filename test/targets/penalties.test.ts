import { password, startHost, users, type TestHost } from '../hosts/index.ts';
import { assert, eventually, suite, tempDir } from '../support/index.ts';
import { mustRun } from '../support/process.ts';
import { configFor, makeKey, startSshd, transports, whoAmI, withAgent, withPool, type Key } from './ssh-setup.ts';
import { talk } from './talk.ts';

const test = suite("Debian 13's sshd", { needs: ['hosts'] });
const penalty = /(penalty: failed authentication)/g;
let host: TestHost;
let stranger: Key;

test.before(async () => {
  [host, stranger] = await Promise.all([startHost({ kind: 'systemd', system: 'debian13' }), makeKey()]);
});

/** With sshd's default penalties, unless a test gives others. */
const strictSshd = (penalties = 'yes', ...options: string[]) =>
  startSshd(host, `'PerSourcePenalties=${penalties}'`, ...options);

test('a ban is named as the likely cause', async () => {
  const sshd = await strictSshd('authfail:300');
  await assert.rejects(whoAmI(configFor(sshd, `IdentityFile ${stranger.file}`)), 'permission denied');
  await eventually('the ban', async () => (await sshd.logged(/(active penalty)/g)).length > 0);
  const config = configFor(sshd, `IdentityFile ${host.identityFile}`);
  await Promise.all(
    transports.map((transport) => assert.rejects(whoAmI({ ...config, transport }), 'PerSourcePenalties')),
  );
});

for (const transport of transports) {
  test(`${transport}: a jump host that refuses the login is not tried again for each host behind it`, async () => {
    const jump = await strictSshd();
    const lines = `IdentityFile ${stranger.file}\nPreferredAuthentications publickey\nHost web*\nProxyJump jump`;
    await withPool({ ...configFor(jump, lines), transport }, async (pool) => {
      const refused = (name: string) =>
        assert.rejects(pool.target({ host: name }).connect(), /jump host.*permission denied/i);
      await Promise.all(['web1', 'web2', 'web3', 'web4', 'web5'].map(refused));
      await refused('web6');
    });
    assert.is((await jump.logged(/(Connection from)/g)).length, 1);
    assert.is(await whoAmI(configFor(jump, `IdentityFile ${host.identityFile}`)), 'root');
  });
}

test('runs that log in with a certificate from the agent earn no penalty', async () => {
  const [authority, user] = await Promise.all([makeKey(), makeKey()]);
  await mustRun('ssh-keygen', ['-q', '-s', authority.file, '-I', 'test', '-n', 'root', `${user.file}.pub`]);
  await host.write('/etc/ca.pub', authority.publicKey);
  const sshd = await strictSshd('authfail:300', 'TrustedUserCAKeys=/etc/ca.pub');
  await withAgent([user.file], async (agent) => {
    for (let run = 0; run < 2; run++) assert.is(await whoAmI(configFor(sshd, `IdentityAgent ${agent}`)), 'root');
  });
  assert.equal(await sshd.logged(penalty), []);
});

test('a way in that has failed is not tried again for the next connection', async () => {
  const crowd = await Promise.all([makeKey(), makeKey(), makeKey()]);
  const connections = async (sshd: Awaited<ReturnType<typeof strictSshd>>, lines: string, transport?: 'openssh') => {
    await withPool({ ...configFor(sshd, lines), transport }, async (pool) => {
      const target = pool.target({ host: 'h', user: users.plain, password });
      for (let time = 0; time < 3; time++) assert.is((await talk(target, 'id -un')).stdout, `${users.plain}\n`);
    });
    return (await sshd.logged(/(Connection from)/g)).length;
  };
  const onlyPostQuantum = await strictSshd('yes', 'KexAlgorithms=sntrup761x25519-sha512@openssh.com');
  assert.is(await connections(onlyPostQuantum, `IdentityFile ${host.identityFile}`), 4);
  await withAgent(
    crowd.map(({ file }) => file),
    async (agent) => {
      const sshd = await strictSshd('yes', 'PasswordAuthentication=yes');
      assert.is(await connections(sshd, `IdentityAgent ${agent}\nIdentityFile ${stranger.file}`, 'openssh'), 4);
    },
  );
});

test('behind ssh.socket, a run starts sshd, outlives its restart and comes back from a reboot', async () => {
  await host.sh('systemctl disable --now ssh.service; systemctl enable --now ssh.socket; ! systemctl is-active ssh');
  const steps = ['systemctl restart ssh.service', 'reboot: {}', 'systemctl is-active ssh.socket >/root/after'];
  for (const transport of transports) {
    const cwd = tempDir({ 'site.yml': `tasks:\n  ${transport}:\n${steps.map((step) => `    - ${step}\n`).join('')}` });
    const { exitCode, output } = await host.urk(['apply', 'site.yml', '--transport', transport], { cwd });
    assert.is(exitCode, 0, output);
    assert.is(await host.sh('cat /root/after; rm /root/after; systemctl stop ssh.service'), 'active');
  }
});

test.run();
