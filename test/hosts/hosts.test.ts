import { existsSync, readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { assert, eventually, run, start, suite, tempDir } from '../support/index.ts';
import { lentNode, password, sshConfigFor, startHost, startHosts, startRelay, users } from './index.ts';

const test = suite('disposable hosts', { needs: ['hosts'] });
const ssh = (config: string, ...args: string[]) => run('ssh', ['-F', config, '-o', 'BatchMode=yes', ...args]);

test('each account logs in and has the sudo that it should', async () => {
  const host = await startHost();
  const sudo = (user: string) => ssh(host.sshConfig, `${user}@${host.name}`, 'id -un; sudo -n id -u');
  assert.is((await sudo(users.sudo)).output, 'deploy\n0\n');
  assert.is((await sudo(users.password)).stdout, 'admin\n');
  assert.is((await sudo(users.plain)).stdout, 'guest\n');
  assert.is(await host.sh('sudo -S id -u', { user: users.password, input: `${password}\n` }), '0');
});

test('a snapshot ignores logins and notices even a file that is gone again', async () => {
  const host = await startHost();
  const before = host.snapshot();
  await ssh(host.sshConfig, `${users.sudo}@${host.name}`, 'sudo true');
  assert.equal(host.snapshot(), before);
  await host.sh('touch /etc/x; rm /etc/x');
  assert.not.equal(host.snapshot(), before);
});

test('kernel settings, mounts and the host name stay inside', async () => {
  const outside = () => [
    hostname(),
    ...['vm/swappiness', 'net/ipv4/ip_default_ttl'].map((key) => readFileSync(`/proc/sys/${key}`, 'utf8')),
  ];
  const before = outside();
  const host = await startHost({ name: 'inner' });
  assert.is(await host.sh('hostname; stat -fc %T /proc/sys/vm/swappiness; ip route show default'), 'inner\ntmpfs');
  await host.sh('sysctl -w vm.swappiness=7 net.ipv4.ip_default_ttl=77; hostname renamed; mount -t tmpfs tmpfs /mnt');
  assert.is(await host.sh('sysctl -n vm.swappiness net.ipv4.ip_default_ttl kernel.hostname'), '7\n77\nrenamed');
  assert.equal(outside(), before);
});

test('apt installs offline, from lists that start empty', async () => {
  const host = await startHost();
  assert.is.not((await host.exec('apt-get -y install hello')).exitCode, 0);
  await host.sh('apt-get update && apt-get -y install hello');
  assert.is(await host.sh('hello'), 'Hello, world!');
});

test('the BusyBox host has Dropbear and no other tools', async () => {
  const host = await startHost({ kind: 'busybox' });
  const { stdout } = await ssh(host.sshConfig, `${users.plain}@${host.name}`, 'id -un; find /bin /usr -type f | sort');
  assert.is(stdout, 'guest\n/bin/busybox\n/bin/dropbear\n');
  assert.is(await host.sh(`echo $HOME; ${lentNode} -p 6*7`, { user: users.plain }), '/home/guest\n42');
});

test('systemd boots, and boots again after a reboot', async () => {
  const host = await startHost({ kind: 'systemd' });
  assert.is(await host.sh('systemctl is-system-running; systemctl is-active cron'), 'running\nactive');
  await host.write('/srv/kept', 'kept');
  const bootId = await host.read('/proc/sys/kernel/random/boot_id');
  await host.exec('reboot');
  await eventually('the next boot', async () => {
    const { stdout } = await ssh(
      host.sshConfig,
      '-o',
      'ConnectTimeout=1',
      host.name,
      'cat /proc/sys/kernel/random/boot_id',
    );
    return stdout !== '' && stdout !== bootId;
  });
  assert.is(await host.read('/srv/kept'), 'kept');
});

test('hosts reach each other, and a stopped one is gone', async () => {
  const [a, b] = await startHosts(2, (index) => ({ port: 22 + index }));
  assert.is((await ssh(sshConfigFor([a!, b!]), '-J', a!.name, b!.name, 'hostname')).stdout, `${b!.name}\n`);
  await b!.stop();
  await assert.rejects(() => b!.sh('true'), 'is not running');
});

test('urk runs against a host over SSH, and inside it', async () => {
  const host = await startHost();
  const spec = join(
    tempDir({ 'site.yml': 'tasks: { who: [{ shell: "echo $SUDO_USER >>/who", rerun: always }] }' }),
    'site.yml',
  );
  for (const via of ['ssh', 'local'] as const) {
    const { exitCode, output } = await host.urk(['apply', spec], { via, user: users.sudo });
    assert.is(exitCode, 0, output);
  }
  assert.is(await host.read('/who'), 'deploy\ndeploy\n');
});

test('the relay counts round trips, goes silent and cuts', async () => {
  const host = await startHost();
  const relay = await startRelay(host, { delayMs: 10 });
  const { child, waitFor, result } = start('ssh', ['-F', relay.sshConfig, host.name, 'echo ready; cat']);
  await waitFor('ready');
  relay.resetCounts();
  for (const word of ['one', 'two', 'three']) {
    child.stdin.write(`${word}\n`);
    await waitFor(word);
  }
  assert.is(relay.roundTrips(), 3);
  relay.silence();
  child.stdin.write('lost\n');
  await host.sh('sleep 0.2');
  relay.cut();
  const { exitCode, stdout } = await result;
  assert.equal([exitCode, stdout], [255, 'ready\none\ntwo\nthree\n']);
});

test('a test that is killed leaves nothing behind', async () => {
  const script = `const { startHost } = await import('./test/hosts/index.ts');
    const { hostWorkspace } = await import('./test/hosts/workspace.ts');
    console.log(JSON.stringify({ ...(await startHost({ kind: 'systemd' })), ...hostWorkspace() }));
    process.kill(process.pid, 'SIGKILL');`;
  const args = ['--import', './src/build/register.js', '--input-type=module', '-e', script];
  const { folder, cgroup, gateway } = JSON.parse(
    (await run(process.execPath, args, { env: { TMPDIR: tempDir() } })).stdout,
  );
  await eventually('its disk and cgroup to go', () => !existsSync(folder) && !existsSync(cgroup));
  await eventually(
    'its network to go',
    async () => (await run('ip', ['address', 'show', 'to', gateway])).stdout === '',
  );
});

test.run();
