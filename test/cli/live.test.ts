import { existsSync, writeFileSync } from 'node:fs';
import { password, sshConfigFor, startHost, startHosts, users } from '../hosts/index.ts';
import { assert, suite } from '../support/index.ts';
import { local, project } from './project.ts';
import { inTerminal } from './terminal.ts';

const test = suite('on a terminal', { needs: ['proc', 'tmux'] });

const BASH = 'bash --norc';
const SPINNER = /[⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏]/;
const slow = local(`
  app:
    - { name: build, shell: 'echo compiling; until test -e go; do sleep 0.05; done' }
    - touch second`);

test('one host shows its step, time and output, and leaves only a log', async () => {
  const site = project({ 'site.yml': slow });
  await inTerminal(site, BASH, async (terminal) => {
    await terminal.type('urk apply site.yml\n');
    await terminal.waitFor(/local +app › build +\d+\.\ds *\n +\| compiling/);
    writeFileSync(site.path('go'), '');
    const screen = await terminal.waitFor('2 changed');
    assert.match(screen, /site\.yml *\napp *\n +changed build +\(new\).*\n +\| compiling *\n +changed touch second/);
    assert.not.match(screen, SPINNER);
    assert.match(await terminal.screen({ colors: true }), '\x1b[33m');

    await terminal.type('clear; NO_COLOR=1 urk apply site.yml\n');
    await terminal.waitFor('2 ok');
    assert.not.match(await terminal.screen({ colors: true }), '\x1b[32m');
  });
});

test('Ctrl-C reaches urk and not the step', async () => {
  const site = project({ 'site.yml': slow });
  await inTerminal(site, BASH, async (terminal) => {
    await terminal.type('urk apply site.yml; echo "code $?"\n');
    await terminal.waitFor('| compiling');
    await terminal.press('C-c');
    await terminal.waitFor('Stopping once');
    writeFileSync(site.path('go'), '');
    assert.match(await terminal.waitFor('code 130'), /changed build[^]*1 interrupted/);
    assert.not(existsSync(site.path('second')));
  });
});

test('--confirm applies only after a yes', async () => {
  const site = project({ 'site.yml': local('\n  app: [touch made]') });
  await inTerminal(site, BASH, async (terminal) => {
    for (const [round, [answer, code]] of [
      ['\r', 130],
      ['\x03', 130],
      ['\x04', 130],
      ['y\r', 0],
    ].entries()) {
      await terminal.type(`echo "round"-${round}; urk apply site.yml --confirm; echo "code-${round} $?"\n`);
      await terminal.waitFor(new RegExp(`round-${round}[^]*pending touch made[^]*Apply this to 1 host\\? \\[y/N\\]`));
      await terminal.type(String(answer));
      await terminal.waitFor(`code-${round} ${code}`);
      assert.is(existsSync(site.path('made')), code === 0);
    }
    await terminal.type('urk apply site.yml --confirm\n');
    await terminal.waitFor('Nothing to apply');
  });
});

test(
  'a password is hidden, asked for once, and kept out of redirected output',
  async () => {
    const host = await startHost();
    const site = project({ 'site.yml': 'tasks: { app: [id -un > /who] }' });
    const config = sshConfigFor([host], { user: users.password });
    await inTerminal(site, BASH, async (terminal) => {
      await terminal.type(
        `urk apply site.yml -H ${host.name} --ssh-config ${config} --confirm -o json > log; echo "code $?"\n`,
      );
      await terminal.waitFor('sudo password:');
      await terminal.type(`${password}\r`);
      await terminal.waitFor('[y/N]');
      await terminal.type('yes\r');
      assert.not.match(await terminal.waitFor('code 0'), password);
      await terminal.type('echo "other lines: $(grep -vc "^{" log)"\n');
      await terminal.waitFor('other lines: 0');
    });
    assert.is(await host.sh('cat /who'), 'root');
  },
  { needs: ['hosts'] },
);

test(
  'several hosts fold into one log, and the retry names the failed one',
  async () => {
    const hosts = await startHosts(3);
    const [first, second, third] = hosts.map(({ name }) => name);
    await hosts[2]!.write('/broken', '');
    const site = project({
      'site.yml': `hosts: [${first}, ${second}, ${third}]
tasks:
  app:
    - echo same
    - { name: verify, shell: 'echo checking; test ! -e /broken' }`,
    });
    await inTerminal(site, BASH, async (terminal) => {
      await terminal.type(`urk apply site.yml --ssh-config ${sshConfigFor(hosts)}\n`);
      const screen = await terminal.waitFor(new RegExp(`To retry: *\n.*--limit ${third} *\n`));
      assert.match(screen, /changed echo same +\(new\) +on all 3 hosts/);
      assert.match(screen, new RegExp(`changed verify .* on ${first}, ${second}`));
      assert.match(screen, /at site\.yml:5:\d+, exit code 1 *\n +\| checking/);
    });
  },
  { needs: ['hosts'] },
);

test('the progress of many hosts fits the screen', async () => {
  const site = project({ 'hosts.ini': 'web[001:200] ansible_connection=local\n' });
  await inTerminal(site, BASH, async (terminal) => {
    await terminal.type(`urk run -i hosts.ini -H all -j 18 --no-sudo 'echo working; sleep 100'; echo "code $?"\n`);
    const screen = await terminal.waitFor(
      /0\/200[^]*web0\d\d +\d+\.\ds +run › echo working.* working[^]*2 more running, 182 waiting/,
    );
    assert.is(screen.match(/0\/200/g)?.length, 1);
    await terminal.press('C-c');
    await terminal.waitFor('Stopping once');
    await terminal.press('C-c');
    assert.match(await terminal.waitFor('code 130'), '182 skipped');
  });
});

test.run();
