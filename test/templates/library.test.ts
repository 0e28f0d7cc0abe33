import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadPlaybook } from '../../src/compile/playbook.ts';
import { stockDirectory, stockNames } from '../../src/compile/load/stock.ts';
import { compile, errors, facts, host, set, walk, write } from '../compile/compile.ts';
import { startHost } from '../hosts/index.ts';
import { assert, suite, tempDir, urk } from '../support/index.ts';

const test = suite('stock templates');
const groups = new Map([['web', [host('web1'), host('web2')]]]);

/** The playbook at the top of a template's notes, and a value for each parameter that it needs. */
function example(name: string) {
  const spec = /^```yaml\n([^]*?)^```$/m.exec(readFileSync(join(stockDirectory(), name, 'README.md'), 'utf8'))![1]!;
  const needed = loadPlaybook(write(spec)).params.filter((param) => param.required || param.from);
  return { spec, inputs: set(Object.fromEntries(needed.map((param) => [param.name, `example-${param.name}-value`]))) };
}

test('all pass lint --strict=all, also as copies', async () => {
  const cwd = tempDir();
  assert.is((await urk(['templates', 'add', ...stockNames()], { cwd })).exitCode, 0);
  const { exitCode, output } = await urk(['lint', '--strict=all', stockDirectory(), 'templates'], { cwd });
  assert.is(exitCode, 0, output);
});

for (const name of stockNames()) {
  // These are the markers on people's hosts. Once a template is released, a change to them ships as NAME@2.
  test(`${name} keeps its hashes`, () => {
    const { spec, inputs } = example(name);
    const file = join(import.meta.dirname, 'hashes', `${name}.txt`);
    const play = compile(spec, { inputs, groups });
    const lines = play.tasks.flatMap((task: any) =>
      walk({ tasks: [task] }).map((step) => `${step.hash} ${task.name} ${step.kind}\n`),
    );
    if (process.env.URK_PIN?.split(',').includes(name)) writeFileSync(file, lines.join(''));
    assert.ok(existsSync(file), `URK_PIN=${name} writes the hashes of a new template`);
    assert.fixture(lines.join(''), readFileSync(file, 'utf8'));
  });

  test(`${name} takes Debian 13 and Ubuntu, and refuses other systems`, () => {
    const { spec, inputs } = example(name);
    const on = (os: object, init = 'systemd') => {
      const view = host('web1', { facts: { ...facts, init, os: { ...facts.os, ...os } } });
      return { inputs, groups, connected: true, host: view };
    };
    assert.ok(compile(spec, on({ id: 'ubuntu', version_id: '24.04', version_codename: 'noble' })).tasks.length > 0);
    assert.ok(compile(spec, on({ version_id: '13', version_codename: 'trixie' })).tasks.length > 0);
    for (const other of [on({ id: 'fedora', version_id: '41' }), on({ version_id: '11' }), on({}, 'sysv')]) {
      assert.match(errors(spec, other).join('\n'), `the ${name} template needs Debian (12 or 13) or Ubuntu`);
    }
  });

  test(`${name} describes its parameters, and has a case`, () => {
    const { params } = loadPlaybook(join(stockDirectory(), `${name}.yml`));
    assert.equal(
      params.filter((param) => !param.description),
      [],
    );
    assert.ok(['test', 'matrix'].some((type) => existsSync(join(import.meta.dirname, `${name}.${type}.ts`))));
  });
}

test('templates that touch the same things go together', () => {
  const spec = `tasks:
    system: { use: system, with: { sysctls: { net.ipv4.ip_forward: 1, net.ipv4.tcp_syncookies: 1 } } }
    baseline: { use: baseline }
    firewall: { use: firewall, with: { masquerade: [{ from: 10.8.0.0/24 }] } }
    postgres: { use: postgres }
    nginx: { use: nginx }
    haproxy: { use: haproxy }
    app: { use: app, for_each: [a, b], with: { name: '{{ item }}', user: apps, command: [/bin/serve] } }
    job: { use: cronjob, for_each: [a, b], with: { name: '{{ item }}', user: apps, script: id } }`;
  assert.equal(compile(spec).warnings, []);
  const twice = (name: string) => `${name}: { use: postgres, with: { roles: { ${name}: {} } } }`;
  assert.match(errors(`tasks: { ${twice('a')}, ${twice('b')} }`, { connected: true }).join(), 'postgres-roles:15');
});

test(
  'a refused host is left as it was, also when one task is selected',
  async () => {
    const refused = await startHost({ system: 'debian12' });
    const cwd = tempDir({
      'site.yml': 'tasks:\n  first: [touch /first]\n  job: { use: cronjob, with: { name: job, script: id } }',
    });
    for (const selection of [[], ['--only', 'job.job']]) {
      const { exitCode, output } = await refused.urk(['apply', 'site.yml', ...selection], { cwd });
      assert.match(output, /cronjob template needs .* runs Debian GNU\/Linux 12 \(bookworm\) without systemd/);
      assert.is(exitCode, 2);
    }
    assert.is(await refused.sh('ls -d /first /usr/local/lib/cronjob 2>/dev/null || :'), '');
  },
  { needs: ['hosts'] },
);

test.run();
