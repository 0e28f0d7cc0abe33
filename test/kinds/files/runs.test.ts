import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { sshConfigFor, startHost, startHosts, startRelay } from '../../hosts/index.ts';
import { assert, eventually, jsonLines, suite, tempDir, urk } from '../../support/index.ts';
import { sshRoot } from '../cases/settings.ts';

const test = suite('file kinds in a run', { needs: ['hosts'] });
const site = (text: string, files = {}) => join(tempDir({ 'site.yml': text, ...files }), 'site.yml');

test('a file that a command deletes is restored in the same run', async () => {
  const host = await startHost();
  await host.write('/srv/f', 'kept');
  const { exitCode, output } = await host.urk([
    'apply',
    site('tasks:\n  a:\n    - rm /srv/f\n    - file: { path: /srv/f, content: kept }'),
  ]);
  assert.is(exitCode, 0, output);
  assert.is(await host.read('/srv/f'), 'kept');
});

test('a connection that drops mid-write leaves the old file, and no other', async () => {
  const host = await startHost({ files: { '/srv/d/f': 'old' } });
  const relay = await startRelay(host, { delayMs: 40 });
  const spec = site('tasks:\n  a:\n    - file: { path: /srv/d/f, source: big }', { big: Buffer.alloc(100 << 20) });
  const { result } = host.spawnUrk(['apply', spec, '--ssh-config', relay.sshConfig]);
  await host.sh('until [ -s /srv/d/.f.urk~ ]; do sleep 0.02; done; [ "$(stat -c %a /srv/d/.f.urk~)" = 600 ]');
  relay.cut();
  assert.is((await result).exitCode, 1);
  await eventually('the temporary file to go', async () => (await host.sh('ls -A /srv/d')) === 'f');
  assert.is(await host.read('/srv/d/f'), 'old');
});

test('check reports every failed assertion, and exits 3', async () => {
  const host = await startHost();
  const spec = site(`tasks:
  a:
    - assert: { that: facts.cpus < 0, message: first }
    - assert: { shell: "false; true", message: second }
    - assert: { shell: "true" }`);
  const { exitCode, stdout } = await host.urk(['check', spec, '-o', 'json']);
  assert.is(exitCode, 3, stdout);
  const ends = jsonLines(stdout).filter(({ type }) => type === 'step_end');
  assert.equal(
    ends.map(({ status, output }) => [status, output?.trim()]),
    [
      ['failed', 'assertion failed: first'],
      ['failed', 'assertion failed: second'],
      ['ok', undefined],
    ],
  );
});

test('no content, pattern or credential is an argument of a program', async () => {
  const host = await startHost(sshRoot.host);
  const { SERVER } = (await sshRoot.prepare!(host))!;
  const spy =
    '#!/bin/sh\necho "${0##*/} $*" >>/tmp/arguments\nexec "$(PATH=/usr/bin:/bin command -v "${0##*/}")" "$@"\n';
  await host.write('/usr/local/spy', spy, { mode: 0o755 });
  await host.sh('for tool in sh awk sed grep curl git timeout env cat tr; do ln -s ../spy /usr/local/bin/$tool; done');
  const spec = site(`tasks:
  a:
    - file: { path: /srv/f, content: "hush\\n", overwrite: false, validate: grep -q . %s || echo hush }
    - line: { path: /srv/f, line: hush 2, match: ^hush 1 }
    - block: { path: /srv/f, content: hush }
    - replace: { path: /srv/f, match: ^hush$, with: hush }
    - wait: { command: test hush }
    - shell: "#!/usr/bin/env sh\\n: hush"
    - http: { url: "http://${SERVER}/echo?hush", method: POST, headers: { X-Token: hush }, body: hush }
    - git: { url: "http://me:hush@${SERVER}/app.git", path: /srv/app }`);
  const { exitCode, output } = await host.urk(['apply', spec]);
  assert.is(exitCode, 0, output);
  const seen = await host.read('/tmp/arguments');
  for (const tool of ['awk', 'sed', 'curl', 'git', 'timeout']) assert.match(seen, `\n${tool} `);
  assert.not.match(seen, 'hush');
});

test('fetch keeps hosts apart, and writes nothing in a plan or after a failure', async () => {
  const hosts = await startHosts(2, (index) => ({ kind: index ? 'busybox' : 'debian' }));
  const content = (index: number) => Buffer.alloc(index * 300_000, 'a\0\xff', 'latin1');
  await Promise.all(hosts.map((host, index) => host.write('/srv/a b', content(index))));
  const flags = ['--ssh-config', sshConfigFor(hosts), ...hosts.flatMap(({ name }) => ['-H', name])];
  const fetch = async (route: string, fields: string) => {
    const spec = site(`tasks:\n  a:\n    - fetch: { to: out, ${fields} }`);
    return { ...(await urk([route, spec, ...flags])), out: join(spec, '../out') };
  };

  const plan = await fetch('plan', 'path: /srv/a b');
  assert.equal([plan.exitCode, existsSync(plan.out)], [0, false]);
  const missing = await fetch('apply', 'path: /srv/none');
  assert.equal([missing.exitCode, existsSync(missing.out)], [1, false]);
  const apply = await fetch('apply', 'path: /srv/a b');
  assert.is(apply.exitCode, 0, apply.output);
  hosts.forEach(({ name }, index) => {
    const file = join(apply.out, name, 'srv/a b');
    assert.ok(readFileSync(file).equals(content(index)));
    assert.is(statSync(file).mode & 0o777, 0o600);
  });
  const flat = await fetch('apply', 'path: /srv/a b, flat: true');
  assert.match(flat.output, 'already holds');
  assert.equal(readdirSync(flat.out), ['a b']);
});

test.run();
