import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer, type AddressInfo } from 'node:net';
import { hashedName } from '../../src/targets/ssh/host-keys/known-hosts.ts';
import { password, startHost, users, type TestHost } from '../hosts/index.ts';
import { assert, suite, tempDir } from '../support/index.ts';
import { mustRun } from '../support/process.ts';
import { configFor, makeKey, transports, whoAmI, withAgent, withPool, type Key } from './ssh-setup.ts';
import { person, talk } from './talk.ts';

const test = suite('host keys', { needs: ['hosts'] });
const hosts = {} as Record<'OpenSSH' | 'Dropbear', TestHost>;
let rsa: Key, wrong: Key, authority: Key;

test.before(async () => {
  [rsa, wrong, authority] = await Promise.all([makeKey('-t', 'rsa', '-b', '2048'), makeKey(), makeKey()]);
  [hosts.OpenSSH, hosts.Dropbear] = await Promise.all([
    startHost({ port: 2222, sshd: ['Port 22', 'KbdInteractiveAuthentication yes', 'UsePAM yes'] }),
    startHost({ kind: 'busybox', port: 2222 }),
  ]);
  const keys = tempDir({ 'host.pub': hosts.OpenSSH.hostKey });
  await mustRun('ssh-keygen', ['-q', '-s', authority.file, '-h', '-I', 'test', '-n', 'certified', `${keys}/host.pub`]);
  await hosts.OpenSSH.write('/etc/ssh/rsa', readFileSync(rsa.file, 'utf8'), { mode: 0o600 });
  await hosts.OpenSSH.write('/etc/ssh/host-cert.pub', readFileSync(`${keys}/host-cert.pub`, 'utf8'));
  await hosts.OpenSSH.write(
    '/etc/ssh/sshd_config.d/10-keys.conf',
    'HostKey /etc/ssh/ssh_host_ed25519_key\nHostKey /etc/ssh/rsa\nHostCertificate /etc/ssh/host-cert.pub\n',
  );
  await hosts.OpenSSH.reset();
});

const nameOf = ({ address }: TestHost) => `[${address}]:2222`;
const keyed = (host: TestHost, known: string, lines = '') =>
  configFor(host, `IdentityFile ${host.identityFile}\n${lines}`, known);

for (const transport of transports) {
  const logIn = (host: TestHost, known: string, lines = '') => whoAmI({ ...keyed(host, known, lines), transport });

  for (const server of ['OpenSSH', 'Dropbear'] as const) {
    test(`${transport} to ${server}: a hashed entry is recognised; a changed or revoked key is refused`, async () => {
      const host = hosts[server];
      assert.is(await logIn(host, `${hashedName(nameOf(host))} ${host.hostKey}`), 'root');
      const { message } = await assert.rejects(
        logIn(host, `\n${nameOf(host)} ${wrong.publicKey}`, 'StrictHostKeyChecking accept-new'),
        'has changed',
      );
      assert.match(message, /known:2.*ssh-keygen -f/);
      await assert.rejects(logIn(host, `${nameOf(host)} ${host.hostKey}\n@revoked * ${host.hostKey}`), 'is revoked');
    });
  }

  test(`${transport}: wildcards, no port, an alias, a second file, and only an RSA key`, async () => {
    const host = hosts.OpenSSH;
    assert.is(await logIn(host, `other,[*]:22?? ${host.hostKey}`), 'root');
    assert.is(await logIn(host, `${host.address} ${host.hostKey}`), 'root');
    assert.is(await logIn(host, `pet ${host.hostKey}`, 'HostKeyAlias pet'), 'root');
    assert.is(await logIn(host, '', `GlobalKnownHostsFile /missing ${host.knownHosts}`), 'root');
    assert.is(await logIn(host, `${nameOf(host)} ${rsa.publicKey}`), 'root');
    await assert.rejects(logIn(host, `[*]:2222,!${nameOf(host)} ${host.hostKey}`), 'is unknown');
  });

  test(`${transport}: an unknown key is asked about once and recorded, or refused with the way out`, async () => {
    const host = hosts.OpenSSH;
    const config = { ...keyed(host, '# no final newline', 'HashKnownHosts yes'), transport };
    await assert.rejects(whoAmI(config), /is unknown.*SHA256:.*accept-new/);
    await assert.rejects(whoAmI({ ...config, ...person('no') }), 'is unknown');
    await assert.rejects(
      whoAmI({ ...keyed(host, '', 'StrictHostKeyChecking yes'), transport, ...person('yes') }),
      'is unknown',
    );
    const { asked, prompt } = person('yes');
    assert.is(await whoAmI({ ...config, prompt }, {}, 2), 'root');
    assert.is(asked.length, 1);
    assert.match(await mustRun('ssh-keygen', ['-F', nameOf(host), '-f', config.knownHosts]), /^\|1\|\S+ ssh-ed25519/m);
  });

  test(`${transport}: accept-new records a key; "no" lets a changed one through, but sends it no password`, async () => {
    const host = hosts.OpenSSH;
    const fresh = keyed(host, '', 'StrictHostKeyChecking accept-new');
    assert.is(await whoAmI({ ...fresh, transport }), 'root');
    assert.is(readFileSync(fresh.knownHosts, 'utf8'), `${nameOf(host)} ${host.hostKey}\n`);
    const changed = `${nameOf(host)} ${wrong.publicKey}`;
    assert.is(await logIn(host, changed, 'StrictHostKeyChecking no'), 'root');
    await assert.rejects(
      whoAmI({ ...configFor(host, 'StrictHostKeyChecking no', changed), transport }, { user: users.plain, password }),
      /permission denied/i,
    );
  });

  test(`${transport}: a key is filed under its port, and under the bare name for port 22`, async () => {
    const host = hosts.OpenSSH;
    const usual = { ...host, port: 22 };
    const acceptNew = 'StrictHostKeyChecking accept-new';
    await assert.rejects(logIn(host, `[${host.address}]:2200 ${host.hostKey}`), 'is unknown');
    await assert.rejects(logIn(usual, `${nameOf(host)} ${host.hostKey}`), 'is unknown');
    await assert.rejects(logIn(usual, `${host.address} ${wrong.publicKey}`, acceptNew), 'has changed');
    const onlyWithoutPort = `${host.address} ${host.hostKey}\n${nameOf(host)} ${wrong.publicKey}`;
    // Shown a certificate, ssh would look without the port first.
    await assert.rejects(logIn(host, onlyWithoutPort, `${acceptNew}\nHostKeyAlgorithms ssh-ed25519`), 'has changed');
    const other = `${nameOf(host)} ${wrong.publicKey}\n`;
    const fresh = keyed(usual, other, acceptNew);
    assert.is(await whoAmI({ ...fresh, transport }), 'root');
    assert.is(readFileSync(fresh.knownHosts, 'utf8'), `${other}${host.address} ${host.hostKey}\n`);
  });

  test(`${transport}: a host whose key has changed gets no agent, and its key is not recorded`, async () => {
    const host = hosts.OpenSSH;
    await withAgent([wrong.file], async (agent) => {
      const lines = `StrictHostKeyChecking no\nForwardAgent yes\nIdentityAgent ${agent}`;
      async function agentSeenWith(knownKey: string) {
        const known = `${nameOf(host)} ${knownKey}\n`;
        const config = { ...keyed(host, known, lines), transport };
        const { stdout } = await withPool(config, (pool) => talk(pool.target({ host: 'h' }), 'ssh-add -L; echo $?'));
        assert.is(readFileSync(config.knownHosts, 'utf8'), known);
        return stdout;
      }
      assert.match(await agentSeenWith(host.hostKey), wrong.publicKey);
      assert.is(await agentSeenWith(wrong.publicKey), '2\n');
    });
  });

  test(`${transport}: an entry vouches only for what it names`, async () => {
    const host = hosts.OpenSSH;
    const acceptNew = 'StrictHostKeyChecking accept-new';
    await assert.rejects(logIn(host, `${host.address} ${host.hostKey}`, 'HostKeyAlias pet'), 'is unknown');
    await assert.rejects(logIn(host, `@trusted ${nameOf(host)} ${host.hostKey}`), 'is unknown');
    await assert.rejects(logIn(host, `@cert-authority * ${host.hostKey}`), /is unknown|@cert-authority/);
    await assert.rejects(logIn(host, '', 'NoHostAuthenticationForLocalhost yes'), 'is unknown');
    await assert.rejects(logIn(host, `pet ${wrong.publicKey}`, `HostKeyAlias PET\n${acceptNew}`), 'has changed');
    const ofAnotherType = `${nameOf(host)} ${(await makeKey('-t', 'ecdsa')).publicKey}`;
    await assert.rejects(logIn(host, ofAnotherType, acceptNew), 'has changed');
    assert.is(await logIn(host, `${nameOf(host)} ${host.hostKey}\n@revoked * ${wrong.publicKey}`), 'root');
  });

  test(`${transport}: RevokedHostKeys, RequiredRSASize and BatchMode refuse a key`, async () => {
    const host = hosts.OpenSSH;
    const revoked = `RevokedHostKeys ${tempDir({ revoked: `${host.hostKey}\n` })}/revoked`;
    await assert.rejects(logIn(host, `${nameOf(host)} ${host.hostKey}`, revoked), /is revoked|RevokedHostKeys/);
    const onlyRsa = 'HostKeyAlgorithms rsa-sha2-256\nRequiredRSASize 3072';
    await assert.rejects(logIn(host, `${nameOf(host)} ${rsa.publicKey}`, onlyRsa), /2048 bits|Invalid key length/);
    await assert.rejects(whoAmI({ ...keyed(host, '', 'BatchMode yes'), transport, ...person('yes') }), 'is unknown');
  });

  test(`${transport}: loopback is checked like any host, unless the config says not to`, async () => {
    const host = hosts.OpenSSH;
    const server = createServer((socket) => {
      const upstream = connect(host.port, host.address).on('error', () => {});
      socket.on('error', () => {}).on('close', () => upstream.destroy());
      socket.pipe(upstream).pipe(socket);
    });
    await once(server.listen(0, '127.0.0.1').unref(), 'listening');
    const tunnel = { ...host, address: '127.0.0.1', port: (server.address() as AddressInfo).port };
    await assert.rejects(logIn(tunnel, ''), 'is unknown');
    assert.is(await logIn(tunnel, '', 'NoHostAuthenticationForLocalhost yes'), 'root');
    const named = { ...tunnel, address: 'LOCALHOST' };
    const changed = `[localhost]:${tunnel.port} ${wrong.publicKey}`;
    await assert.rejects(logIn(named, changed, 'AddressFamily inet\nStrictHostKeyChecking accept-new'), 'has changed');
    server.close();
  });

  test(`${transport}: a jump host's key is checked too, and a host's password is not sent to it`, async () => {
    const [jump, host] = [hosts.OpenSSH, hosts.Dropbear];
    const via = `Host jump\nHostName ${jump.address}\nUser ${users.plain}\nHost h\nProxyJump jump`;
    const through = (jumpKey: string) => {
      const config = configFor(host, via, `${nameOf(jump)} ${jumpKey}\n${nameOf(host)} ${host.hostKey}`);
      return whoAmI({ ...config, transport }, { user: users.plain, password });
    };
    await assert.rejects(through(wrong.publicKey), `the host key of ${nameOf(jump)} has changed`);
    await assert.rejects(through(jump.hostKey), `login as ${users.plain}@${jump.address}:2222 failed`);
  });
}

test('OpenSSH takes over for a host that a certificate authority vouches for', async () => {
  const config = keyed(hosts.OpenSSH, `@cert-authority * ${authority.publicKey}`, 'HostKeyAlias certified');
  assert.is(await whoAmI(config), 'root');
  await assert.rejects(whoAmI({ ...config, transport: 'ssh2' }), /@cert-authority.*--transport openssh/);
});

test.run();
