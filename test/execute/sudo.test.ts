import { password, startHost, users, type TestHost } from '../hosts/index.ts';
import { assert, jsonLines, suite, tempDir } from '../support/index.ts';

const test = suite('logins and sudo', { needs: ['hosts'] });
let host: TestHost;

const cwd = tempDir({
  'site.yml': 'tasks: { t: [{ shell: "cat >/tmp/input; env >/tmp/env; id -un >/tmp/who", rerun: always }] }',
  'own.yml': 'sudo: false\ntasks: { t: [id -un >~/who] }',
  'other.yml': 'sudo: false\ntasks: { u: [{ shell: id, as: root }] }',
});
const apply = (user: string, sudoPassword?: string, spec = 'site.yml') =>
  host.urk(['apply', spec], { cwd, user, env: { URK_SUDO_PASSWORD: sudoPassword } });

test.before(async () => {
  host = await startHost({ installed: ['tcsh'] });
  // A wrong password then costs no wait.
  await host.sh("sed -i 's/pam_unix.so/& nodelay/' /etc/pam.d/common-auth");
});

test('a missing or wrong password is a clear error, and nothing is written', async () => {
  const missing = await apply(users.password);
  assert.is(missing.exitCode, 1);
  assert.match(missing.output, 'sudo asks for a password. Set URK_SUDO_PASSWORD');
  const wrong = await apply(users.password, 'touch /tmp/ran');
  assert.is(wrong.exitCode, 1);
  assert.match(wrong.output, 'sudo did not accept the password');
  await host.sh('test ! -e /var/lib/urknall; test ! -e /tmp/ran; test ! -e /tmp/who');
});

test('a password reaches no script, whether sudo asks for it or not', async () => {
  for (const [user, given] of [
    [users.password, password],
    [users.sudo, 'touch /tmp/ran'],
  ] as const) {
    const { exitCode, output } = await apply(user, given);
    assert.is(exitCode, 0, output);
    assert.equal([await host.read('/tmp/who'), await host.read('/tmp/input')], ['root\n', '']);
    assert.not.match(await host.read('/tmp/env'), given);
    await host.sh('test ! -e /tmp/ran; rm /tmp/who');
  }
});

test("the inventory's ansible_become_password is used", async () => {
  const inventory = tempDir({
    hosts: `${host.name} ansible_user=${users.password} ansible_become_password='${password}'`,
  });
  const { exitCode, output } = await host.urk(['apply', 'site.yml', '-i', `${inventory}/hosts`], { cwd });
  assert.is(exitCode, 0, output);
});

test('an account that may not sudo is told how to go on', async () => {
  const { exitCode, output } = await apply(users.plain, password);
  assert.is(exitCode, 1);
  assert.match(output, /not in the sudoers[^]*sudo: false/);
});

test('with sudo: false, steps and state are the login user’s', async () => {
  assert.is((await apply(users.plain, undefined, 'own.yml')).exitCode, 0);
  assert.is(await host.sh('cat ~guest/who; stat -c "%U %a" ~guest/.local/state/urknall'), 'guest\nguest 700');
  assert.match((await apply(users.plain, undefined, 'other.yml')).output, 'only root can act as "root"');
});

test('a login shell that is not POSIX makes no difference', async () => {
  await host.sh(`usermod -s /usr/bin/tcsh ${users.sudo}; rm -f /tmp/who`);
  assert.is((await apply(users.sudo)).exitCode, 0);
  assert.is(await host.read('/tmp/who'), 'root\n');
});

test('facts describe the host and the login', async () => {
  const [{ facts }] = jsonLines((await host.urk(['facts', '-ojson'], { user: users.sudo })).stdout);
  const { os, hostname, user, home, package_manager, addresses, ssh_port, arch, cpus } = facts;
  assert.equal(
    [os.id, os.family, os.version_id, hostname, package_manager],
    ['debian', 'debian', '12', host.name, 'apt'],
  );
  assert.equal([user, home, addresses, ssh_port], ['deploy', '/home/deploy', [host.address, host.address6], 22]);
  assert.is(`${arch} ${cpus}`, await host.sh('echo $(uname -m) $(nproc --all)'));
  await host.sh('rm /usr/bin/ip /usr/sbin/ip');
  assert.equal(jsonLines((await host.urk(['facts', '-ojson'])).stdout)[0].facts.addresses, addresses);
});

test.run();
