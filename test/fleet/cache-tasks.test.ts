import { writeFileSync } from 'node:fs';
import { sshConfigFor, startHosts, users } from '../hosts/index.ts';
import { assert, jsonLines, suite, tempDir, urk } from '../support/index.ts';

const test = suite('the cache routes on hosts with different plays', { needs: ['hosts'] });

test('a name is wrong only if no host has it, with or without sudo', async () => {
  const hosts = await startHosts(2);
  const [one, two] = hosts.map(({ name }) => name);
  const playbook = (db: string, own: string) => `plays:
  - { hosts: ${one}, tasks: { ${db}: [echo db >>/srv/trace] } }
  - { hosts: ${two}, tasks: { web: [echo web >>/srv/trace] } }
  - { hosts: ${two}, sudo: false, tasks: { ${own}: [echo own >>trace] } }`;
  const cwd = tempDir({ 'site.yml': playbook('db', 'own') });
  const config = sshConfigFor(hosts, { user: users.sudo });
  const call = (line: string) => urk([...line.split(' '), '--ssh-config', config], { cwd });
  const succeeds = async (line: string) => {
    const { exitCode, output, stdout } = await call(line);
    assert.is(exitCode, 0, output);
    return stdout;
  };
  const listed = async (names = '') =>
    jsonLines(await succeeds(`cache list site.yml${names} -ojson`)).map(({ task }) => task);

  await succeeds('apply site.yml');
  assert.equal(await listed(), ['db', 'web', 'own']);
  assert.match(await succeeds('cache move site.yml db postgres'), /moved db to postgres[^]*no such task on this host/);
  await succeeds('cache move site.yml own mine');
  writeFileSync(`${cwd}/site.yml`, playbook('postgres', 'mine'));
  await succeeds('apply site.yml');
  assert.is(await hosts[0]!.read('/srv/trace'), 'db\n');
  assert.is(await hosts[1]!.read(`/home/${users.sudo}/trace`), 'own\n');

  const typo = await call('cache clear site.yml web postgers');
  assert.is(typo.exitCode, 1);
  assert.match(typo.stderr, 'no task "postgers" is in the cache. Did you mean "postgres"?');
  assert.is((await call('cache move site.yml db other')).exitCode, 1);
  assert.equal(await listed(' web postgres'), ['postgres', 'web']);
  await succeeds('cache clear site.yml web postgres');
  assert.equal(await listed(), ['mine']);
});

test.run();
