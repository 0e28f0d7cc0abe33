import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { cached } from '../hosts/cache.ts';
import { startHost, users } from '../hosts/index.ts';
import { assert, run, skip, suite, tempDir } from '../support/index.ts';
import { mustRun } from '../support/process.ts';
import { assertRunsHello } from './hello.ts';
import { emptyProject, npm, packTarball, succeeded } from './install.ts';

const test = suite("conda-forge's newest Node", { needs: ['hosts'] });
let project: string;
let urk: string;

test.before(async () => {
  if (spawnSync('micromamba', ['--version']).error) skip('needs micromamba');
  const tarball = await packTarball();
  process.env.PATH = `${await newestNode()}:${process.env.PATH}`;
  project = emptyProject();
  urk = join(project, 'node_modules/.bin/urk');
  succeeded(await npm(['install', '--engine-strict', tarball], project));
});

async function newestNode(): Promise<string> {
  const channel = ['--override-channels', '-c', 'conda-forge'];
  const month = new Date().toISOString().slice(0, 7);
  const folder = await cached('node', month, (partial) =>
    mustRun('micromamba', ['create', '-qy', '-p', join(partial, 'env'), ...channel, 'nodejs']),
  );
  return join(folder, 'env/bin');
}

test('is what the installed command runs on', async () => {
  const major = Number(await mustRun('env', ['node', '-p', 'parseInt(process.versions.node)']));
  assert.ok(major >= 26, `Node ${major}`);
});

test('applies locally', () => assertRunsHello(urk, join(project, 'node_modules/urk')));

test('applies over SSH, without a warning of Node', async () => {
  const host = await startHost();
  const cwd = tempDir({
    'site.yml': 'tasks: { a: [file: { path: /etc/motd, content: hi }, shell: echo ran >>/var/trace] }',
  });
  const args = ['apply', 'site.yml', '-H', `${users.sudo}@${host.name}`, '--ssh-config', host.sshConfig];
  for (const _ of [1, 2]) assert.not.match(succeeded(await run(urk, args, { cwd })).stderr, /\(node:\d+\)/);
  assert.is(await host.sh('cat /etc/motd /var/trace'), 'hiran');
});

test.run();
