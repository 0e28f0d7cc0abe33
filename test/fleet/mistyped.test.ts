import { writeFileSync } from 'node:fs';
import { project } from '../cli/project.ts';
import { assert, suite } from '../support/index.ts';

const test = suite('mistyped names in an inventory', { needs: ['proc'] });

const playbook = `hosts: web
sudo: false
params: { workers: { default: 4 }, max_size: { default: 1 }, db_port: { default: 1 }, port: { default: 1 } }
tasks: { t: [log: '{{ workers }} {{ max_size }} {{ db_port }} {{ port }} {{ host.vars.ports | default(0) }}'] }`;
const hosts = '[web]\nweb1 ansible_connection=local\nweb2 ansible_connection=local\n';
const meant = (output: string) =>
  [...output.matchAll(/warning: .*?(?:value "(.*?)"|(\S+) is not read).*\n.*Did you mean "(.*)"/g)]
    .map(([, value, file, name]) => `${value ?? file} ${name}`)
    .toSorted();

test('each is named once, by every route that reads it', async () => {
  const site = project({
    'site.yml': playbook,
    'hosts.ini': `${hosts}[web:vars]\nmaxSize=2\nansible_usr=me\n`,
    'group_vars/all.yml': 'workers: 2\nprots: [1]\n',
    'group_vars/wbe.yml': 'workers: 8\n',
    'host_vars/web1.yml': 'wokers: hunter2\n',
    'host_vars/wbe2.yml': 'workers: 8\n',
  });
  const files = ['group_vars/wbe.yml web', 'host_vars/wbe2.yml web2'];
  const wanted = ['ansible_usr ansible_user', ...files, 'maxSize max_size', 'prots ports', 'wokers workers'];
  for (const route of ['apply', 'graph', 'bundle -l web1', 'hosts', 'lint --strict']) {
    const { exitCode, output, stderr } = await site.urk(`${route} site.yml -i hosts.ini`);
    assert.equal([exitCode, meant(output)], [0, wanted], `${route}\n${output}`);
    assert.not.match(route === 'hosts' ? stderr : output, 'hunter2');
  }
  writeFileSync(site.path('host_vars/web1.yml'), 'wokers: 1 # urk-lint: ignore mistyped-name\n');
  assert.not.match((await site.urk('plan site.yml -i hosts.ini')).output, 'wokers');
});

test('so is a folder, and a name in a values file that goes into a bundle', async () => {
  const site = project({
    'site.yml': playbook,
    'hosts.ini': hosts,
    'group-vars/web.yml': '',
    'v.yml': 'wokers: 1\nparams: { port: 2 }',
  });
  const { stderr } = await site.urk('bundle site.yml -i hosts.ini -l web1 --values v.yml');
  assert.equal(meant(stderr), ['group-vars group_vars']);
  assert.match(stderr, '"port" stands under "params"');
  assert.is(stderr.match(/no parameter "wokers"/g)?.length, 1);
});

test('names that are rightly alike get no warning', async () => {
  const site = project({
    'site.yml': playbook,
    'hosts.ini': hosts,
    'group_vars/web.yml':
      'db_host: a\nports: [1]\nworker: 2\nother: "{{ worker }}"\nport2: 3\nmax_size: 1\nmax_sizes: 2\n',
    'group_vars/db.yml': '',
    'host_vars/web3.yml': '',
  });
  const { exitCode, output } = await site.urk('plan site.yml -i hosts.ini');
  assert.is(exitCode, 0, output);
  assert.not.match(output, 'warning');
});

test.run();
