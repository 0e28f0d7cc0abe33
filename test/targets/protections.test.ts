import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startHost, type TestHost } from '../hosts/index.ts';
import { assert, suite, tempDir, urk } from '../support/index.ts';
import { mustRun } from '../support/process.ts';
import { authorize, configFor, makeKey, startSshd, transports, whoAmI, withAgent, withPool } from './ssh-setup.ts';
import { talk } from './talk.ts';

const test = suite('what the ssh config asks for', { needs: ['hosts'] });
const postQuantum = 'sntrup761x25519-sha512@openssh.com';
let host: TestHost;

test.before(async () => (host = await startHost({ system: 'debian12' })));

const keyed = (endpoint: TestHost, lines = '', known?: string) =>
  configFor(endpoint, `IdentityFile ${host.identityFile}\n${lines}`, known);

test('the host sees the algorithms that the config puts first, and ssh is started only where it must be', async () => {
  const sshd = await startSshd(host);
  const last = async (pattern: RegExp) => (await sshd.logged(pattern)).at(-1);
  const [kex, cipher, mac] = [/kex: algorithm: ([\w-]+)/g, /server cipher: (\S+)/g, /server cipher: \S+ MAC: (\S+)/g];
  const askSsh = 'Match exec true';
  for (const [lines, pattern, expected, client] of [
    [`KexAlgorithms ${postQuantum},curve25519-sha256`, kex, 'sntrup761x25519-sha512', 'OpenSSH'],
    [`KexAlgorithms ^${postQuantum}`, kex, 'sntrup761x25519-sha512', 'OpenSSH'],
    [`KexAlgorithms +${postQuantum}`, kex, 'sntrup761x25519-sha512', 'OpenSSH'],
    [`${askSsh}\nKexAlgorithms ${postQuantum},curve25519-sha256`, kex, 'sntrup761x25519-sha512', 'OpenSSH'],
    [askSsh, cipher, 'aes128-gcm@openssh.com', 'ssh2js'],
    [`KexAlgorithms ecdh-sha2-nistp521,curve25519-sha256,${postQuantum}`, kex, 'ecdh-sha2-nistp521', 'ssh2js'],
    ['Ciphers aes256-gcm@openssh.com,aes128-gcm@openssh.com', cipher, 'aes256-gcm@openssh.com', 'ssh2js'],
    ['Ciphers ^chacha20-poly1305@openssh.com', cipher, 'chacha20-poly1305@openssh.com', 'ssh2js'],
    ['Ciphers aes256-ctr\nMACs hmac-sha2-512,hmac-sha2-256', mac, 'hmac-sha2-512', 'ssh2js'],
  ] as const) {
    assert.is(await whoAmI(keyed(sshd, lines)), 'root');
    assert.equal(
      [await last(pattern), await last(/remote software version ([A-Za-z]+(2js)?)/g)],
      [expected, client],
      lines,
    );
  }
});

test('keys are renewed as often as RekeyLimit says', async () => {
  const sshd = await startSshd(host);
  await withPool(keyed(sshd, 'RekeyLimit 64K'), (pool) =>
    talk(pool.target({ host: 'h' }), 'head -c 3000000 /dev/zero'),
  );
  assert.ok((await sshd.logged(/(SSH2_MSG_KEXINIT received)/g)).length > 1);
});

test('held to ssh2, a run says once what it goes without', async () => {
  const lines = `KexAlgorithms ${postQuantum},curve25519-sha256\nCheckHostIP yes`;
  const run = (config: string) =>
    urk(['run', 'true', '-H', 'h,other', '--transport', 'ssh2', '--ssh-config', keyed(host, config).sshConfig]);
  const { exitCode, output } = await run(lines);
  assert.is(exitCode, 0, output);
  assert.equal(output.match(/ssh2 connects without .*/g), [
    'ssh2 connects without the post-quantum key exchange in KexAlgorithms: use --transport openssh',
    'ssh2 connects without CheckHostIP: use --transport openssh',
  ]);
  const plain = await run('Ciphers ^chacha20-poly1305@openssh.com');
  assert.is(plain.exitCode, 0, plain.output);
  assert.not.match(plain.output, 'ssh2 connects');
});

test('a key shorter than RequiredRSASize is not offered', async () => {
  const short = await makeKey('-t', 'rsa', '-b', '2048');
  await authorize(host, short);
  for (const transport of transports) {
    const logIn = (bits: number) =>
      whoAmI({ ...configFor(host, `IdentityFile ${short.file}\nRequiredRSASize ${bits}`), transport });
    assert.is(await logIn(2048), 'root');
    await assert.rejects(logIn(3072), /permission denied/i);
  }
});

test("an authority that is filed without the host's port vouches for it, and no bare key is recorded", async () => {
  const [authority, folder] = [await makeKey(), tempDir({ 'host.pub': host.hostKey })];
  await mustRun('ssh-keygen', ['-q', '-s', authority.file, '-h', '-I', 'h', '-n', host.address, `${folder}/host.pub`]);
  await host.write('/etc/ssh/host-cert.pub', readFileSync(join(folder, 'host-cert.pub')));
  const sshd = await startSshd(host, 'HostCertificate=/etc/ssh/host-cert.pub');
  const known = `@cert-authority ${host.address} ${authority.publicKey}\n`;
  const config = keyed(sshd, 'StrictHostKeyChecking accept-new', known);
  await assert.rejects(whoAmI({ ...config, transport: 'ssh2' }), '@cert-authority');
  assert.is(await whoAmI(config), 'root');
  assert.is(readFileSync(config.knownHosts, 'utf8'), known);
});

test('a key that the agent keeps to one host logs in there, and is hidden from that host', async () => {
  const [bound, free] = await Promise.all([makeKey(), makeKey()]);
  await authorize(host, bound);
  await withAgent([free.file], async (agent) => {
    const args = ['-H', host.knownHosts, '-h', host.address, bound.file];
    await mustRun('ssh-add', args, { env: { SSH_AUTH_SOCK: agent } });
    const config = configFor(host, `IdentityAgent ${agent}`);
    assert.is(await whoAmI(config), 'root');
    await assert.rejects(whoAmI({ ...config, transport: 'ssh2' }), 'the agent did not sign');
    const { stdout } = await withPool(keyed(host, `IdentityAgent ${agent}\nForwardAgent yes`), (pool) =>
      talk(pool.target({ host: 'h' }), 'ssh-add -L'),
    );
    assert.equal(stdout.match(/^\S+ \S+/gm), [free.publicKey]);
  });
});

test.run();
