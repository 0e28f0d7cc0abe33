import { readFileSync } from 'node:fs';
import { hashedName } from '../../src/targets/ssh/host-keys/known-hosts.ts';
import { password, startHost, users, type TestHost } from '../hosts/index.ts';
import { assert, suite, tempDir } from '../support/index.ts';
import { mustRun } from '../support/process.ts';
import { configFor, makeKey, transports, whoAmI, type Key } from './ssh-setup.ts';
import { person } from './talk.ts';

const test = suite('host keys', { needs: ['hosts'] });
const hosts = {} as Record<'OpenSSH' | 'Dropbear', TestHost>;
let rsa: Key, wrong: Key, authority: Key;

test.before(async () => {
  [rsa, wrong, authority] = await Promise.all([makeKey('-t', 'rsa', '-b', '2048'), makeKey(), makeKey()]);
  [hosts.OpenSSH, hosts.Dropbear] = await Promise.all([
    startHost({ port: 2222 }),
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
}

test('OpenSSH takes over for a host that a certificate authority vouches for', async () => {
  const config = keyed(hosts.OpenSSH, `@cert-authority * ${authority.publicKey}`, 'HostKeyAlias certified');
  assert.is(await whoAmI(config), 'root');
  await assert.rejects(whoAmI({ ...config, transport: 'ssh2' }), /@cert-authority.*--transport openssh/);
});

test.run();
