import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { assert, start, suite } from '../support/index.ts';
import { local, project, type Project } from './project.ts';

const test = suite('--confirm applies what was shown', { needs: ['proc', 'bsdutils'] });

/** Runs `urk apply --confirm` on a terminal, calls `meanwhile` while the question is open, and says yes. */
async function confirm(site: Project, meanwhile: () => void, options = '') {
  const line = `urk apply site.yml --confirm --color=never ${options}`;
  const env = { ...site.env, TERM: 'dumb', SHELL: '/bin/bash' };
  const { child, waitFor, result } = start('script', ['-qefc', line, '/dev/null'], { cwd: site.dir, env });
  await waitFor('[y/N]');
  meanwhile();
  child.stdin.write('y\n');
  return result;
}

const files = {
  'site.yml': local(`
  first: [touch began]
  used: { use: ./used.yml }
  files:
    - file: { path: '{{ facts.home }}/out/plain', source: plain }
    - file: { path: '{{ facts.home }}/out/page', template: page.j2 }
    - file: { path: '{{ facts.home }}/out/own', source: "{{ 'own' if facts.arch else 'none' }}" }
    - directory: { path: '{{ facts.home }}/out/tree', source: tree }
    - script: job.sh`),
  'used.yml': 'tasks: { t: [id] }\n',
  plain: 'shown',
  own: 'shown',
  'page.j2': '{% include "part.j2" %}',
  'part.j2': 'shown',
  'tree/a': 'shown',
  'job.sh': 'true\n',
};

test('it stops, and names each spec and local file that was edited, added to or removed', async () => {
  const site = project(files);
  for (const [edited, named] of [
    [['site.yml', 'used.yml', 'part.j2'], 'site.yml, used.yml, part.j2'],
    [['plain', 'own', 'tree/new', 'job.sh'], 'job.sh, own, plain, tree'],
  ] as const) {
    const { exitCode, output } = await confirm(site, () => {
      for (const file of edited) writeFileSync(site.path(file), '# unseen\n', { flag: 'a' });
    });
    const listed = /changed since the plan: (.*)/.exec(output)?.[1]?.trim().split(', ');
    assert.equal([exitCode, listed?.toSorted()], [2, named.split(', ').toSorted()], output);
  }
  assert.match((await confirm(site, () => rmSync(site.path('plain')))).output, /since the plan: plain/);
  assert.not.ok(existsSync(site.path('began')));
});

test('a file that is written again with the same bytes stops nothing', async () => {
  const site = project(files);
  const { exitCode, output } = await confirm(site, () => {
    for (const [name, text] of Object.entries(files)) writeFileSync(site.path(name), text);
  });
  assert.is(exitCode, 0, output);
  assert.is(readFileSync(site.path('out/page'), 'utf8'), 'shown');
});

test('values, hosts and the project are those of the plan', async () => {
  const site = project({
    'site.yml': `hosts: all
sudo: false
params: { a: {}, b: {}, c: { from: { command: echo ran >>asked; cat c } }, d: {} }
tasks: { t: ['echo {{ host.name }} {{ a }} {{ b }} {{ c }} {{ d }} >>trace'] }`,
    'hosts.ini': 'one ansible_connection=local\n',
    'values.yml': 'a: shown',
    'group_vars/all.yml': 'b: shown',
    c: 'shown',
  });
  const edits = {
    'hosts.ini': 'two ansible_connection=local\n',
    'values.yml': 'a: unseen',
    'group_vars/all.yml': 'b: unseen',
    c: 'unseen',
    'urk.config.yml': 'not: valid',
  };
  const { exitCode, output } = await confirm(
    site,
    () => Object.entries(edits).forEach(([name, text]) => writeFileSync(site.path(name), text)),
    '-i hosts.ini --values values.yml --values <(echo d: piped)',
  );
  assert.is(exitCode, 0, output);
  assert.is(readFileSync(site.path('trace'), 'utf8'), 'one shown shown shown piped\n');
  assert.is(readFileSync(site.path('asked'), 'utf8'), 'ran\n');
});

const twoHosts = 'one ansible_connection=local\ntwo ansible_connection=local\n';

test('a host that joins through a pattern file stops it', async () => {
  const site = project({ 'site.yml': local('\n  t: [touch began]'), 'hosts.ini': twoHosts, chosen: 'one\n' });
  const meanwhile = () => writeFileSync(site.path('chosen'), 'one\ntwo\n');
  const { exitCode, output } = await confirm(site, meanwhile, '-i hosts.ini -H all -l @chosen');
  assert.match(output, /was not in the plan: two /);
  assert.equal([exitCode, existsSync(site.path('began'))], [2, false]);
});

test('a host whose plan ended early gets nothing', async () => {
  const tasks = `
  t:
    - probe: test {{ host.name }} = one || test -e mended
    - touch {{ host.name }}`;
  const site = project({ 'site.yml': local(tasks), 'hosts.ini': twoHosts });
  const { exitCode, output } = await confirm(site, () => writeFileSync(site.path('mended'), ''), '-i hosts.ini -H all');
  assert.match(output, /did not finish on two[^]*Apply this to 1 host\?/);
  assert.equal([exitCode, existsSync(site.path('one')), existsSync(site.path('two'))], [1, true, false]);
});

test('a file that changes while earlier plays are applied does not reach the host', async () => {
  const site = project({
    'site.yml': `plays:
  - { hosts: local, sudo: false, tasks: { a: [echo unseen >own] } }
  - hosts: local
    sudo: false
    tasks: { b: [file: { path: '{{ facts.home }}/out', source: "{{ 'own' if facts.arch else 'none' }}" }] }`,
    own: 'shown',
  });
  const { exitCode, output } = await confirm(site, () => {});
  assert.match(output, 'own changed since the plan');
  assert.equal([exitCode, existsSync(site.path('out'))], [2, false]);
});

test.run();
