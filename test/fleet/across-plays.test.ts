import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { local, project, type Project } from '../cli/project.ts';
import { startHosts, sshConfigFor, users } from '../hosts/index.ts';
import { assert, jsonLines, run, suite } from '../support/index.ts';

const test = suite('the cache across plays and projects', { needs: ['proc'] });

function takeTrace(site: Project): string {
  const trace = existsSync(site.path('trace')) ? readFileSync(site.path('trace'), 'utf8') : '';
  rmSync(site.path('trace'), { force: true });
  return trace.trim().replaceAll('\n', ' ');
}

const threePlays = `params: { version: { default: 1 } }
plays:
  - hosts: local
    sudo: false
    tasks:
      config: [{ file: { path: '{{ facts.home }}/etc/app.conf', content: '{{ version }}' }, notify: reload }]
      reload: { handler: true, steps: [echo handler >>trace] }
  - { hosts: local, sudo: false, tasks: { between: [probe: test ! -e broken] } }
  - hosts: local
    sudo: false
    tasks:
      by-task: { watch: config, steps: [echo task >>trace] }
      by-folder: { watch: 'path:{{ facts.home }}/etc', steps: [echo folder >>trace] }
      each: { for_each: '{{ [facts.arch] }}', steps: [{ shell: 'true', rerun: never }] }`;

test('a change in one play is planned for, and survives a failure before, the watchers of a later one', async () => {
  const site = project({ 'site.yml': threePlays });
  await site.urk('apply site.yml');
  assert.is(takeTrace(site), 'handler task folder');
  assert.not.match((await site.urk('apply site.yml')).output, /warning|note/);
  assert.is(takeTrace(site), '');

  const planned = jsonLines((await site.urk('plan site.yml --set version=2 -ojson')).stdout);
  assert.equal(
    planned.filter(({ type, status }) => type === 'step_end' && status === 'pending').map(({ task }) => task),
    ['config', 'reload', 'by-task', 'by-folder'],
  );
  writeFileSync(site.path('broken'), '');
  assert.is((await site.urk('apply site.yml --set version=2')).exitCode, 1);
  assert.is(takeTrace(site), 'handler');
  rmSync(site.path('broken'));
  await site.urk('apply site.yml --set version=2');
  assert.is(takeTrace(site), 'task folder');
});

test('a bundle of those plays plans and runs the same', async () => {
  const site = project({ 'site.yml': threePlays });
  writeFileSync(site.path('facts.json'), (await site.urk('facts -H local -ojson')).stdout);
  const bundled = async (version: number, ...words: string[]) => {
    await site.urk(`bundle site.yml --facts facts.json --set version=${version} --out b.sh`);
    return run('sh', ['b.sh', ...words], { cwd: site.dir, env: { ...site.env, SUDO_USER: undefined } });
  };
  await bundled(1);
  assert.is(takeTrace(site), 'handler task folder');
  const { stdout } = await bundled(2, '--dry-run');
  assert.equal(stdout.match(/(?<=^pending )[\w-]+/gm), ['config', 'reload', 'by-task', 'by-folder'], stdout);
  await bundled(2);
  assert.is(takeTrace(site), 'handler task folder');
});

test('two projects stop each other, also through a bundle, and naming one reruns nothing', async () => {
  const playbook = (word: string) => local(`\n  db: [{ shell: echo ${word} >>trace, rerun: never }]`);
  const site = project({ 'a/site.yml': playbook('a'), 'b/site.yml': playbook('b') });
  const name = (folder: string) =>
    writeFileSync(site.path(`${folder}/urk.config.yml`), `project: ${folder}-prod`, { mode: 0o644 });
  await site.urk('apply a/site.yml');
  name('a');
  assert.is((await site.urk('apply a/site.yml')).exitCode, 0);
  assert.is(takeTrace(site), 'a');
  assert.match((await site.urk('cache list a/site.yml')).stdout, /db +from site\.yml\n.*\(once-only\)/);

  name('b');
  const refused = await site.urk('apply b/site.yml');
  assert.is(refused.exitCode, 1);
  assert.match(refused.output, /a-prod[^]*namespace/);
  const input = (await site.urk('bundle b/site.yml')).stdoutBytes;
  assert.is((await run('sh', [], { env: site.env, input })).exitCode, 1);
  assert.is(takeTrace(site), '');

  writeFileSync(site.path('b/site.yml'), `namespace: b\n${playbook('b')}`);
  await site.urk('apply b/site.yml');
  assert.is(takeTrace(site), 'b');
  assert.match(
    (await site.urk('cache list b/site.yml')).stdout,
    /b\.db .*by b-prod\/site\.yml[^]*by a-prod\/site\.yml/,
  );
});

test(
  'a watcher is woken across a change of sudo, and a delegate that leads elsewhere is reported',
  async () => {
    const hosts = await startHosts(2);
    const [one, two] = hosts.map(({ name }) => name);
    const site = project({
      'site.yml': `params: { version: { default: 1 } }
plays:
  - { hosts: app, tasks: { config: [file: { path: /etc/app.conf, content: '{{ version }}' }] } }
  - hosts: app
    sudo: false
    tasks:
      own: { watch: config, steps: [echo woken >>trace] }
      join: [{ shell: 'true', delegate: balancer }]`,
    });
    const config = sshConfigFor(hosts, { user: users.sudo });
    const apply = async (version: number, balancer: string) => {
      writeFileSync(site.path('hosts.ini'), `app ansible_host=${one}\nbalancer ansible_host=${balancer}\n`);
      const { exitCode, output } = await site.urk(
        `apply site.yml -i hosts.ini --ssh-config ${config} --set version=${version}`,
      );
      assert.is(exitCode, 0, output);
      return output;
    };
    await apply(1, one!);
    assert.not.match(await apply(2, one!), 'warning');
    assert.is(await hosts[0]!.read(`/home/${users.sudo}/trace`), 'woken\nwoken\n');
    assert.match(await apply(2, two!), /warning: .*balancer/);
  },
  { needs: ['hosts'] },
);

test.run();
