import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { buildPlaybook, plan } from '../../src/index.ts';
import { local, project } from '../cli/project.ts';
import { inTerminal } from '../cli/terminal.ts';
import { assert, jsonLines, run, suite } from '../support/index.ts';

const test = suite('the hosts and values that a run needs', { needs: ['proc'] });

const play = (step: string) => `hosts: web\nsudo: false\ntasks:\n  t:\n    - ${step}\n`;

function twoGroups() {
  return project({
    'hosts.ini': '[web]\nweb1\n[db]\ndb1\n[all:vars]\nansible_connection=local\n',
    'group_vars/db.yml': 'token: db-hunter2\n',
    'own.yml': play('echo {{ groups.db[0].name }}'),
    'reads.yml': play('echo {{ groups.db[0].vars.token | default("none") }} > ~/seen'),
    'delegates.yml': play('{ shell: "true", delegate: db1 }'),
  });
}

test('an encrypted group needs its key only if the run reads it', async () => {
  const site = twoGroups();
  await site.urk('secrets encrypt group_vars/db.yml');
  const noKey = { XDG_CONFIG_HOME: site.path('elsewhere') };
  for (const call of ['reads.yml', 'delegates.yml', 'own.yml -H db']) {
    const { exitCode, output } = await site.urk(`apply ${call} -i hosts.ini`, noKey);
    assert.is(exitCode, 2, output);
    assert.match(output, 'group_vars/db.yml:1:1: error: this file is encrypted with age');
  }
  assert.not.ok(existsSync(site.path('.state')));
  const own = await site.urk('apply own.yml -i hosts.ini', noKey);
  assert.is(own.exitCode, 0, own.output);
});

test(
  'a password is asked for only when a template reads that group',
  async () => {
    const site = twoGroups();
    writeFileSync(site.path('password'), 'open-sesame\n');
    await run('ansible-vault', ['encrypt', '--vault-password-file', 'password', 'group_vars/db.yml'], {
      cwd: site.dir,
      env: site.env,
    });
    await inTerminal(site, 'sh', async (terminal) => {
      await terminal.type(
        'urk plan own.yml -i hosts.ini; echo "own=$?"; urk apply reads.yml -i hosts.ini; echo "reads=$?"\n',
      );
      await terminal.waitFor(/own=0[^]*password/);
      await terminal.type('open-sesame\n');
      await terminal.waitFor('reads=0');
    });
    assert.is(readFileSync(site.path('seen'), 'utf8'), 'db-hunter2\n');
  },
  { needs: ['tmux', 'ansible-core'] },
);

test('each address is one host, however it is spelled, and --limit takes it as given', async () => {
  const site = project({ config: '' });
  const listed = async (args: string) =>
    jsonLines((await site.urk(`hosts --ssh-config config -o json ${args}`)).stdout).map(
      ({ address, port }) => `${address} ${port}`,
    );
  assert.equal(await listed('-H ::1 -H [::1] -H 127.0.0.1:2 -H 127.0.0.1'), ['::1 22', '127.0.0.1 2', '127.0.0.1 22']);
  assert.equal(await listed('-H me@127.0.0.1:1,127.0.0.1:2,127.0.0.2:3 -l me@127.0.0.1:1,127.0.0.2:3'), [
    '127.0.0.1 1',
    '127.0.0.2 3',
  ]);
});

test('a syntax error in a values file does not show the secret on its line', async () => {
  const site = project({
    'site.yml': local(' { t: ["echo {{ key }}"] }', 'params: { key: { secret: true, required: true } }'),
    'values.yml': 'key: hunter2: x\n',
  });
  for (const route of ['apply', 'lint']) {
    const { output } = await site.urk(`${route} site.yml --values values.yml`);
    assert.match(output, 'values.yml:1:');
    assert.not.match(output, 'hunter2');
  }
});

test('a warning in a run has its rule and its line', async () => {
  const site = project({ 'site.yml': local('\n  t:\n    - echo issue #1') });
  assert.match((await site.urk('plan site.yml')).output, /\[comment-in-text\]\n.* 6 \| +- echo issue #1\n/);
});

test('lint checks script files, and the inventory values of the hosts of a play', async () => {
  const site = project({
    'play/site.yml':
      'hosts: web\nparams: { n: { type: integer, default: 1 } }\ntasks: { t: ["echo {{ n }}", script: a.sh] }\n',
    'play/a.sh': 'echo "{{.Name}}"\nfi\n',
    'play/host_vars/web2.yml': 'n: few\n',
    'hosts.ini': '[web]\nweb1 n=many\nweb2\nweb3 n=3\n[db]\ndb1 n=other\n',
  });
  const problems = jsonLines((await site.urk('lint play/site.yml -i hosts.ini -o json')).stdout);
  assert.equal(problems.map(({ file, line, rule }) => `${file}:${line} ${rule}`).toSorted(), [
    'hosts.ini:2 bad-parameter',
    'play/a.sh:2 shell-syntax',
    'play/host_vars/web2.yml:1 bad-parameter',
  ]);
});

test('a result that another host reads is used, and its host is in the retry command', async () => {
  const site = project({
    'hosts.ini': 'idle\nsecond\n[makers]\nfirst\nother\n[all:vars]\nansible_connection=local\n',
    'site.yml': `plays:
  - { hosts: "makers,idle", sudo: false, tasks: { make: [{ probe: echo 42, register: token }] } }
  - { hosts: second, sudo: false, tasks: { join: ["test -e ~/ready; echo {% for one in groups.makers %}{{ one.results.token.stdout }}{% endfor %} > ~/got"] } }
`,
  });
  assert.is((await site.urk('lint --strict site.yml')).exitCode, 0);
  const { output } = await site.urk('apply site.yml -i hosts.ini -j1 --state-dir state');
  const retry = /To retry:\n +urk (.*)/.exec(output)![1];
  assert.match(retry, /--limit first,other,second$/);
  writeFileSync(site.path('ready'), '');
  assert.is((await site.urk(retry)).exitCode, 0);
  assert.is(readFileSync(site.path('got'), 'utf8'), '4242\n');
  assert.match(
    (await site.urk('plan site.yml -i hosts.ini -l second')).output,
    'results of first, which this run leaves out',
  );
});

test('a relative --state-dir on this machine starts in the current folder', async () => {
  const site = project({ 'site.yml': local(' { t: [echo] }'), 'home/.keep': '' });
  await site.urk('apply site.yml --state-dir state', { HOME: site.path('home') });
  assert.ok(existsSync(site.path('state/t')));
});

test('the library refuses a misspelled option, and text in place of a list', async () => {
  const site = buildPlaybook('x.js', (playbook) => playbook.task('t', ['echo']));
  await assert.rejects(() => plan(site, { limt: 'web1' } as never), 'Did you mean "limit"?');
  await assert.rejects(() => plan(site, { inventory: 'hosts.ini' } as never), 'inventory must be an array');
});

test.run();
