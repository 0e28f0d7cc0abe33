import { chmodSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { askOpenSsh } from '../../src/targets/ssh/config/ask-openssh.ts';
import { loadSshConfig } from '../../src/targets/ssh/config/index.ts';
import { settingsFrom, type Settings } from '../../src/targets/ssh/config/settings.ts';
import { createSshPool, type Destination } from '../../src/targets/ssh/index.ts';
import { algorithms } from '../../src/targets/ssh/ssh2/algorithms.ts';
import { assert, suite, tempDir } from '../support/index.ts';
import { withEnvironment } from './talk.ts';

const test = suite('ssh config', { needs: ['openssh-client'] });

function configFile(text: string, others: Record<string, string> = {}) {
  const folder = tempDir(others);
  writeFileSync(join(folder, 'config'), text.replaceAll('DIR', folder));
  return join(folder, 'config');
}

const offered = (settings: Settings) =>
  (['Ciphers', 'KexAlgorithms', 'MACs', 'HostKeyAlgorithms'] as const).map((list) => algorithms(settings, list));

/** urk's defaults that this build of OpenSSH does not share. They differ between its versions. */
let onlyOurs: string[];
test.before(async () => {
  const empty = loadSshConfig(configFile(''));
  const theirs = offered(settingsFrom('a', await askOpenSsh(empty.arguments({ host: 'a' }), () => true))).flat();
  onlyOurs = offered(await empty.settings({ host: 'a' }))
    .flat()
    .filter((name) => !theirs.includes(name));
});

function comparable(settings: Settings) {
  const lists = offered(settings).map((names) => names.filter((name) => !onlyOurs.includes(name)).sort());
  const switches = ['identitiesonly', 'hashknownhosts', 'batchmode'].map(settings.isOn);
  return JSON.parse(JSON.stringify({ ...settings, switches, lists }));
}

async function assertSameAsOpenSsh(file: string, destination: Destination) {
  const config = loadSshConfig(file);
  const theirs = settingsFrom(destination.host, await askOpenSsh(config.arguments(destination), () => true));
  assert.equal(comparable(await config.settings(destination)), comparable(theirs));
}

test('a config with Include, Match and tokens resolves as in OpenSSH', async () => {
  const file = configFile(
    `# comment
    Include DIR/conf.d/*.conf DIR/missing
    Host web? !web3 # why not
      HostName=%h.Example.com
      IdentityFile "~/my keys/%r@%h"
      Include DIR/inner
      Port = 2200
    Match host *.example.com user deploy
      ProxyJump me@gate:2222,other
    Match originalhost web3,db* !user root
      ProxyCommand nc -x "a b" %h %p # kept
    Match final host db.internal
      ServerAliveInterval 1m30s
    host *
      USER deploy
      IdentityFile /keys/%n
      UserKnownHostsFile /k/%k /k/%C
      ControlPath ~/cm-%C
      SetEnv A="b c" B=1
      Ciphers -aes128*
      HostKeyAlgorithms +ssh-rsa
      StrictHostKeyChecking off
    `,
    {
      'conf.d/b.conf': 'Host db\nPort 2\n',
      'conf.d/a.conf': 'Host db\nPort 1\nHostName db.internal\n',
      inner: 'Host web2\nUser inner\n',
    },
  );
  for (const host of ['web1', 'web2', 'web3', 'WEB1', 'db', '::1']) await assertSameAsOpenSsh(file, { host });
  await assertSameAsOpenSsh(file, { host: 'web1', user: 'root', port: 7, identityFile: '/a "b"\\c' });
  assert.equal(await createSshPool({ sshConfig: file }).resolve({ host: 'web1' }), {
    address: 'web1.example.com',
    port: 2200,
    user: 'deploy',
  });
});

test('ssh arguments win over the config, as in OpenSSH', async () => {
  const file = configFile('ProxyJump other\nUser config\nPort 5');
  const cases = [
    `-o ProxyCommand="ssh -W %h:%p -q gate" -C`,
    `-J me@gate:2 -A -oUser=x -o 'StrictHostKeyChecking no' -o Port=6`,
  ];
  for (const sshArguments of cases) await assertSameAsOpenSsh(file, { host: 'a', port: 7, sshArguments });
  const resolve = (sshArguments: string) => createSshPool({ sshConfig: file }).resolve({ host: 'a', sshArguments });
  assert.is((await resolve('-o ProxyJump=none -o User=x')).user, 'x');
  await assert.rejects(resolve('-F other'), 'does not take the ssh argument "-F"');
  await assert.rejects(resolve('-o "Match exec true"'), 'not an option that can follow -o');
  await assert.rejects(resolve('-o'), 'needs a value');
});

test('random configs resolve as in OpenSSH', async () => {
  const lines = `Host a|Host b c|Host * !b|Host *.net|Host ?|Match all|Match host a,*.net|Match !host b|Match user u1
    |Match originalhost A|Match final|Match canonical host *.net|Match final user u2|HostName %h.net|HostName B|User u1
    |User "u2"|Port 1|Port=2|IdentityFile /k/%h|IdentityFile ~/k|IdentitiesOnly true|ProxyJump j|ProxyCommand none
    |ProxyCommand nc %h %p %r|HostKeyAlias Al|StrictHostKeyChecking accept-new|PasswordAuthentication no
    |ChallengeResponseAuthentication no|PreferredAuthentications password,publickey|ConnectTimeout 5|IdentityAgent none
    |IdentityAgent /a/%r|ForwardAgent yes|UserKnownHostsFile none|KexAlgorithms ^ecdh-sha2-nistp384|MACs hmac-sha1
    |SendEnv PATH HOM?|SendEnv -P*|Include DIR/more|ProxyJump none|ServerAliveCountMax 7`.split(/\s*\|/);
  const config = fc.array(fc.constantFrom(...lines), { maxLength: 16, size: 'max' });
  const agrees = fc.asyncProperty(config, fc.constantFrom('a', 'b', 'c.net'), (chosen, host) =>
    assertSameAsOpenSsh(configFile(chosen.join('\n'), { more: 'Port 3\nHost b\nUser u3\n' }), { host }),
  );
  await fc.assert(agrees, { seed: 1, numRuns: 60 });
});

test('Match exec is left to ssh, and runs only for names that are safe in a shell', async () => {
  const file = configFile('Match exec "touch DIR/ran-%h; test %h = a"\n Port 7\n');
  const pool = createSshPool({ sshConfig: file });
  assert.is((await pool.resolve({ host: 'a' })).port, 7);
  assert.is((await pool.resolve({ host: 'b' })).port, 22);
  await assert.rejects(() => pool.resolve({ host: 'c;true' }), 'cannot hold ";"');
  await assert.rejects(() => pool.resolve({ host: 'c', user: '-oPort=1' }), 'cannot start with "-"');
  assert.not(existsSync(join(file, '../ran-c')));
});

test('without ssh a plain config resolves, and any other names the line', async () => {
  const resolve = (text: string) => createSshPool({ sshConfig: configFile(text) }).resolve({ host: 'a' });
  await withEnvironment({ PATH: tempDir() }, async () => {
    assert.is((await resolve('\uFEFFMatch final all\r\nPort 7\r\n')).port, 7);
    await assert.rejects(() => resolve('\nMatch exec true'), 'config:2:1: only OpenSSH can resolve');
    await assert.rejects(() => resolve('Prot 7'), 'unknown ssh option "prot"');
  });
});

test('a broken config is refused with its place', async () => {
  const cases = {
    'Host a\n  Port x': 'config:2:3: Port takes a number',
    'User "me': 'config:1:1: the quote " is not closed',
    HostName: 'HostName needs a value',
    'StrictHostKeyChecking maybe': 'takes one of',
    'Include DIR/config': 'nested too deeply',
    'ProxyJump gate': 'goes round in a circle',
    'IdentityFile /%z': 'unknown token %z',
    'Prot 7': 'Bad configuration option: prot',
  };
  for (const [text, message] of Object.entries(cases)) {
    await assert.rejects(() => createSshPool({ sshConfig: configFile(text) }).resolve({ host: 'a' }), message);
  }
  await assert.rejects(
    () => createSshPool({ sshConfig: join(tempDir(), 'none') }).resolve({ host: 'a' }),
    'cannot read the ssh config',
  );
});

test('the config in HOME is read, unless others can write it', async () => {
  const home = tempDir({ '.ssh/config': 'Include more\n', '.ssh/more': 'Port 7\n' });
  await withEnvironment({ HOME: home }, async () => {
    assert.is((await createSshPool().resolve({ host: 'a' })).port, 7);
    chmodSync(join(home, '.ssh/more'), 0o666);
    await assert.rejects(() => createSshPool().resolve({ host: 'a' }), 'other users can change');
  });
});

test.run();
