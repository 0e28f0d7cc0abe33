import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { startHost } from '../hosts/index.ts';
import { assert, jsonLines, run, suite, tempDir, urk } from '../support/index.ts';

const test = suite('bundles');

const binary = randomBytes(400_000);
const site = `
params: { greeting: { default: "it's $HOME" } }
tasks:
  app:
    - directory: { path: /srv/app, source: tree, purge: true, owner: guest }
    - file: { path: /etc/app.conf, content: "{{ greeting }} on {{ facts.arch }}, {{ facts.os.family }}\\n", mode: 0640 }
    - file: { path: /opt/blob, source: blob, validate: test -s %s }
    - { shell: cat; id -un >>/srv/app.trace, as: root }
    - log: all done
  restart: { watch: path:/etc/app.conf, steps: [echo restart >>/srv/app.trace] }
`;

for (const kind of ['busybox', 'debian'] as const) {
  test(
    `provisions a ${kind} host, and apply then finds the work done`,
    async () => {
      const host = await startHost({ kind });
      await host.write('/srv/app/stray', 'x');
      if (kind === 'debian') await host.sh('ln -sf bash /bin/sh');
      const cwd = tempDir({ 'site.yml': site, 'tree/a': 'a', 'tree/sub/b': 'b' });
      writeFileSync(`${cwd}/blob`, binary);
      const known = (await host.urk(['facts', '-ojson'])).stdout;
      writeFileSync(`${cwd}/facts.json`, known);
      const made = await urk(['bundle', 'site.yml', '--facts', 'facts.json'], { cwd });
      assert.is(made.exitCode, 0, made.stderr);

      const first = await host.exec('sh', { input: made.stdoutBytes });
      assert.is(first.exitCode, 0, first.output);
      assert.match(first.output, 'all done');
      assert.match(await host.read('/etc/app.conf'), /^it's \$HOME on \w+, /);
      assert.ok((await host.readBytes('/opt/blob')).equals(binary));
      assert.is(await host.sh('cd /srv/app; find . -type f -user guest | sort; test ! -e stray'), './a\n./sub/b');
      assert.match((await host.exec('sh', { input: made.stdoutBytes })).output, '0 changed');
      const applied = jsonLines((await host.urk(['apply', 'site.yml', '-ojson'], { cwd })).stdout);
      assert.is(applied.at(-1).hosts[0].status, 'ok');

      await host.write('/etc/app.conf', 'tampered');
      await host.exec('sh', { input: made.stdoutBytes });
      assert.is(await host.read('/srv/app.trace'), 'root\nrestart\nroot\nrestart\n');

      const before = host.snapshot();
      assert.is.not((await host.exec('sh', { input: made.stdoutBytes.subarray(0, -200) })).exitCode, 0);
      assert.match((await host.exec('sh', { input: made.stdoutBytes, user: 'guest' })).output, 'must be run as root');
      writeFileSync(
        `${cwd}/facts.json`,
        known.replace(/"arch":"\w+"/, '"arch":"vax"').replace(/"cpus":\d+/, '"cpus":99'),
      );
      const other = await urk(['bundle', 'site.yml', '--facts', 'facts.json'], { cwd });
      assert.match((await host.exec('sh', { input: other.stdoutBytes })).output, 'facts.arch is "vax"');
      assert.equal(host.snapshot(), before);
    },
    { needs: ['hosts'] },
  );

  test(
    `every fact that a ${kind} host gave is verified as true there`,
    async () => {
      const host = await startHost({ kind });
      const cwd = tempDir({ 'site.yml': 'tasks: { t: [log: "{{ facts | tojson }}", exit 7] }' });
      writeFileSync(`${cwd}/facts.json`, (await host.urk(['facts', '-ojson'])).stdout);
      const { stdoutBytes } = await urk(['bundle', 'site.yml', '--facts', 'facts.json'], { cwd });
      const { exitCode, output } = await host.exec('sh', { input: stdoutBytes });
      assert.is(exitCode, 1);
      assert.match(output, 't: exit 7 failed with exit code 7');
    },
    { needs: ['hosts'] },
  );
}

for (const kind of ['busybox', 'debian'] as const) {
  test(
    `on a ${kind} host, its arguments audit, explain or refuse, and write nothing`,
    async () => {
      const host = await startHost({ kind });
      const cwd = tempDir({
        'site.yml': `
tasks:
  app:
    - file: { path: /etc/app.conf, content: "on\\n" }
    - echo restart >>/srv/trace
    - { shell: 'true', rerun: always }
  audit:
    - assert: { shell: test ! -e /srv/forbidden }
    - probe: test ! -e /srv/broken`,
      });
      await host.write('/srv/provision.sh', (await urk(['bundle', 'site.yml'], { cwd })).stdout);
      const looks = async (words: string, exitCode: number, shown: string | RegExp, user?: string) => {
        const before = host.snapshot();
        const result = await host.exec(`sh /srv/provision.sh ${words}`, { user });
        assert.is(result.exitCode, exitCode, `${words}: ${result.output}`);
        assert.match(result.output, shown);
        assert.equal(host.snapshot(), before, words);
      };
      await looks('--help', 0, /Applies the playbook site\.yml[^]*--check/, 'guest');
      for (const words of ['--chek', '-n', 'check', "''", '--check --force']) await looks(words, 2, 'nothing was done');
      await looks('--dry-run', 0, /^pending app: file \/etc\/app\.conf \(missing\)\npending app: echo restart/);
      await looks('--check', 3, '3 pending');

      assert.is((await host.exec('sh /srv/provision.sh')).exitCode, 0);
      await looks('--check', 0, '1 pending');
      await host.sh('touch /srv/forbidden');
      await looks('--check --dry-run', 3, /audit: .* failed/);
      await host.sh('mv /srv/forbidden /srv/broken');
      await looks('--check', 1, /audit: .* failed/);
      await host.sh('rm /srv/broken; echo off >/etc/app.conf');
      await looks('--check', 3, /content differs\)\npending app: echo restart/);
    },
    { needs: ['hosts'] },
  );
}

test(
  'it takes over the task of another playbook only if it was made to',
  async () => {
    const playbook = (word: string) => `sudo: false\ntasks: { t: [echo ${word} >>trace] }`;
    const cwd = tempDir({ 'a.yml': playbook('a'), 'b.yml': playbook('b') });
    const exitCode = async (...args: string[]) => {
      const { stdoutBytes } = await urk(['bundle', ...args, '--state-dir', `${cwd}/state`], { cwd });
      return (await run('sh', [], { env: { HOME: cwd }, input: stdoutBytes })).exitCode;
    };
    assert.equal([await exitCode('a.yml'), await exitCode('b.yml'), await exitCode('b.yml', '--take-over')], [0, 1, 0]);
    assert.is(readFileSync(`${cwd}/trace`, 'utf8'), 'a\nb\n');
  },
  { needs: ['proc'] },
);

test('the home that was gathered from $HOME is accepted with that $HOME', async () => {
  const cwd = tempDir({ 'site.yml': 'sudo: false\ntasks: { t: [log: "at {{ facts.home }}"] }' });
  const env = { HOME: cwd, SUDO_USER: undefined };
  writeFileSync(`${cwd}/facts.json`, (await urk(['facts', '-H', 'local', '--no-sudo', '-ojson'], { env })).stdout);
  const made = await urk(['bundle', 'site.yml', '--facts', 'facts.json', '--state-dir', `${cwd}/state`], { cwd });
  assert.match((await run('sh', [], { env, input: made.stdoutBytes })).output, `at ${cwd}`);
});

test('what cannot be bundled is refused by name', async () => {
  const cwd = tempDir({
    'site.yml': `
params: { key: { secret: true, required: true } }
tasks:
  t:
    - { probe: date, register: now }
    - { name: uses a result, shell: "echo {{ now.stdout }}" }
    - { name: elsewhere, shell: "true", delegate: lb }
    - { name: download, fetch: { path: /etc/hostname, to: out } }
    - { name: restart, reboot: {} }
    - { name: hidden, shell: "echo {{ key }}" }`,
    'facts.yml': 'tasks: { t: ["echo {{ facts.arch }}"] }',
    'secret.yml': 'params: { key: { secret: true, required: true } }\ntasks: { t: ["echo {{ key }}"] }',
  });
  const { exitCode, stdout, stderr } = await urk(['bundle', 'site.yml', '--set', 'key=hunter2'], { cwd });
  assert.equal([exitCode, stdout], [2, '']);
  for (const name of ['uses a result', 'elsewhere', 'download', 'restart', 'hidden'])
    assert.match(stderr, `cannot bundle "${name}"`);
  assert.match((await urk(['bundle', 'facts.yml'], { cwd })).stderr, '--facts FILE');
  assert.match((await urk(['bundle', 'facts.yml', '--facts', 'site.yml'], { cwd })).stderr, 'it is not JSON');
  assert.match(
    (await urk(['bundle', 'secret.yml', '--set', 'key=hunter2', '--include-secrets'], { cwd })).stdout,
    'hunter2',
  );
});

test.run();
