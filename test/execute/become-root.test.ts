import { password, startHost, users, type TestHost } from '../hosts/index.ts';
import { assert, eventually, runsAll, suite, tempDir, urk } from '../support/index.ts';

const test = suite('ways to become root', { needs: ['hosts'] });

/** Every byte value, which a terminal on the way would not let through. */
const bytes = Buffer.from(Array.from({ length: 300_000 }, (_, index) => index % 256));
const cwd = tempDir({
  blob: bytes,
  'site.yml': `tasks:
  t:
    - file: { path: /root/blob, source: blob }
    - shell: |
        cat >/root/input; env >/root/env
        if (: </dev/tty) 2>/dev/null; then where=terminal; else where=none; fi
        echo "$(id -un) $HOME $where" >/root/who
        (until [ -e /root/go ]; do sleep 0.1; done; echo late; touch /root/survived) &
        echo printed-$((6 * 7))
    - { shell: id -un >/tmp/as, as: guest }
`,
});
const apply = (host: TestHost, user: string, given?: string, via: 'ssh' | 'local' = 'ssh') =>
  host.urk(['apply', 'site.yml'], { cwd, user, via, env: { URK_SUDO_PASSWORD: given } });

async function works(host: TestHost, user: string, given?: string, via?: 'local') {
  const { exitCode, output } = await apply(host, user, given, via);
  assert.is(exitCode, 0, output);
  assert.equal(output.match(/ \| .*/g), [' | printed-42']);
  assert.is(await host.sh('cd /root; cat input who /tmp/as; test ! -e /tmp/ran'), 'root /root none\nguest');
  assert.ok(bytes.equals(await host.readBytes('/root/blob')));
  if (given) assert.not.match(await host.read('/root/env'), given);
  await host.sh('touch /root/go');
  await eventually('the daemon', async () => (await host.exec('rm /root/survived')).exitCode === 0);
  await host.sh('cd /root; rm -r go blob input who env /tmp/as /var/lib/urknall');
}

async function fails(host: TestHost, user: string, given: string | undefined, expected: RegExp) {
  const { exitCode, output } = await apply(host, user, given);
  assert.is(exitCode, 1, output);
  assert.match(output, expected);
  await host.sh('test ! -e /var/lib/urknall; test ! -e /tmp/ran');
}

async function handlesPasswords(host: TestHost, tool: string) {
  await works(host, users.sudo, 'touch /tmp/ran');
  await works(host, users.password, password);
  await fails(host, users.password, undefined, new RegExp(`${tool} asks for a password. Set URK_SUDO_PASSWORD`));
  await fails(host, users.password, 'touch /tmp/ran', new RegExp(`${tool} did not accept the password`));
}

async function boot(options: Parameters<typeof startHost>[0]) {
  const host = await startHost(options);
  // A wrong password then costs no wait.
  await host.sh("sed -i 's/pam_unix.so/& nodelay/' /etc/pam.d/common-auth");
  return host;
}

for (const system of runsAll ? (['debian12', 'debian11', 'bash'] as const) : (['debian12'] as const)) {
  test(`${system}: sudo with requiretty`, async () => {
    const host = await boot({ system, files: { '/etc/sudoers.d/tty': 'Defaults requiretty\n' } });
    await handlesPasswords(host, 'sudo');
    await works(host, users.password, password, 'local');
    await fails(host, users.plain, password, /not in the sudoers[^]*sudo: false/);
    await host.sh('rm /usr/bin/script');
    await fails(host, users.sudo, undefined, /must have a tty[^]*install `script`.*turn off `requiretty`/);
  });

  test(`${system}: doas, beside a sudo that refuses and alone`, async () => {
    const rules = `permit nopass ${users.sudo}\npermit ${users.password}\n`;
    const installed = [system === 'debian11' ? 'doas' : 'opendoas'];
    const host = await boot({ system, installed, files: { '/etc/doas.conf': rules } });
    await host.sh('rm /etc/sudoers.d/deploy');
    await works(host, users.sudo);
    await fails(host, users.plain, password, /through sudo: [^]*through doas: .*not permitted[^]*sudo: false/);
    await host.sh('rm /usr/bin/sudo');
    await handlesPasswords(host, 'doas');
    await works(host, users.password, password, 'local');
    await fails(host, users.password, 'a\x03b', /control character/);
    await host.sh("sed -i '1i auth sufficient pam_permit.so' /etc/pam.d/doas");
    await works(host, users.password, 'touch /tmp/ran');
    await host.sh('rm /usr/bin/script');
    await fails(host, users.password, password, /install `script`.*`nopass`/);
    await host.sh('rm /usr/bin/doas');
    await fails(host, users.sudo, undefined, /has no sudo or doas[^]*sudo: false/);
  });
}

test('sudo-rs', async () => {
  const host = await boot({ system: 'rust' });
  assert.match(await host.sh('sudo --version 2>&1'), 'sudo-rs');
  await handlesPasswords(host, 'sudo');
  await fails(host, users.plain, password, /through sudo: [^]*sudo: false/);
});

test('a shell that cannot work as sh is refused, by a run and by a bundle', async () => {
  const host = await startHost({ system: 'debian12', installed: ['mksh', 'ksh', 'zsh', 'yash', 'posh'] });
  const small = tempDir({ 'site.yml': 'tasks: { t: [{ shell: touch /root/ran, rerun: always }] }' });
  const bundle = await urk(['bundle', 'site.yml'], { cwd: small });
  await host.write('/root/bundle.sh', bundle.stdout);
  for (const shell of ['mksh', 'lksh', 'ksh93', 'posh']) {
    await host.sh(`ln -sf ${shell} /bin/sh`);
    const run = await host.urk(['apply', 'site.yml'], { cwd: small, user: users.sudo });
    // ksh93 stops a bundle by itself, with a syntax error.
    for (const { exitCode, output } of shell === 'ksh93' ? [run] : [run, await host.exec('sh /root/bundle.sh')]) {
      assert.is(exitCode, 1, output);
      assert.match(output, `sh is /usr/bin/${shell} here, which urk cannot use`);
    }
    await host.sh('test ! -e /root/ran');
  }
  for (const shell of ['zsh', 'yash']) {
    await host.sh(`ln -sf ${shell} /bin/sh`);
    const { exitCode, output } = await host.urk(['apply', 'site.yml'], { cwd: small });
    assert.is(exitCode, 0, output);
    await host.sh('rm /root/ran');
  }
});

test.run();
