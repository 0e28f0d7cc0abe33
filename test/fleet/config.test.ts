import { chmodSync, chownSync, lchownSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { projectOrigin } from '../../src/fleet/config/origin.ts';
import { local, project } from '../cli/project.ts';
import { assert, run, suite, tempDir } from '../support/index.ts';

const test = suite('urk.config.yml');
const NOBODY = 65_534;

function withConfig(text: string | Uint8Array) {
  const dir = tempDir({ '.git': '', 'urk.config.yml': text });
  const file = join(dir, 'urk.config.yml');
  chmodSync(file, 0o644);
  return { dir, file, project: () => projectOrigin(join(dir, 'site.yml')).project };
}

test('the nearest one above the playbook counts, within its repository', () => {
  const dir = tempDir({ 'urk.config.yml': 'project: outer', 'a/b/x': '', 'repo/.git': '', 'repo/deploy/x': '' });
  const origin = (path: string) => projectOrigin(join(dir, path));
  assert.equal(origin('a/b/site.yml'), { project: 'outer', explicit: true, playbook: 'site.yml' });
  assert.equal(origin('repo/deploy/db.yml'), { project: 'deploy', explicit: false, playbook: 'db.yml' });
  symlinkSync('repo/deploy', join(dir, 'link'));
  assert.is(origin('link/db.yml').project, 'deploy');
  writeFileSync(join(dir, 'repo/urk.config.yml'), 'project: inner', { mode: 0o644 });
  assert.is(origin('repo/deploy/db.yml').project, 'inner');
  assert.is(origin('repo/not/there/built.js').project, 'inner');
});

test('it reads the same however it was saved, and keeps the spelling of a number', () => {
  for (const text of [
    '\uFEFFproject: café\r\n',
    Buffer.from('\uFEFFproject: café\n', 'utf16le'),
    'project: cafe\u0301',
  ]) {
    assert.is(withConfig(text).project(), 'café');
  }
  assert.is(withConfig('project: 1.10').project(), '1.10');
  const empty = withConfig('# nothing yet\n');
  assert.is(empty.project(), basename(empty.dir));
});

for (const [text, error] of Object.entries({
  'projcet: a': 'has no key "projcet"',
  'inventory: hosts.ini': 'has no key "inventory"',
  'project:': 'must be a name',
  'project: [a]': 'must be a name',
  'project: "a "': 'must be a name',
  'project: "{{ name }}"': 'must be a name',
  'project = a': 'must be a map',
})) {
  test(`refuses ${text}`, () => assert.throws(withConfig(text).project, error));
}

test('refuses a near name, a folder and a dead link', () => {
  const origin = (dir: string) => () => projectOrigin(join(dir, 'site.yml'));
  assert.throws(origin(tempDir({ 'urk.config.yaml': 'project: a' })), 'does not read');
  const [folder, dead] = [tempDir(), tempDir()];
  mkdirSync(join(folder, 'urk.config.yml'));
  symlinkSync('gone', join(dead, 'urk.config.yml'));
  assert.throws(origin(folder), 'not a regular file');
  assert.throws(origin(dead), 'no such file');
});

test(
  'refuses one that another account owns or can write',
  async () => {
    const config = withConfig('project: a');
    chmodSync(config.file, 0o646);
    assert.throws(config.project, 'other accounts can write it');
    chmodSync(config.file, 0o664);
    assert.is(config.project(), 'a', 'a group with no other member may write');
    await run('setfacl', ['-m', `u:${NOBODY}:rw`, config.file]);
    assert.throws(config.project, 'other accounts can write it');
    await run('setfacl', ['-b', config.file]);
    chmodSync(config.file, 0o664);
    chownSync(config.file, 0, NOBODY);
    assert.throws(config.project, 'other accounts can write it');

    chmodSync(config.file, 0o644);
    chownSync(config.file, NOBODY, 0);
    assert.throws(config.project, `another account (uid ${NOBODY}) owns it`);
    process.env.SUDO_UID = String(NOBODY);
    assert.is(config.project(), 'a', 'under sudo it is the caller’s own');
    delete process.env.SUDO_UID;
    process.env.DOAS_USER = 'nobody';
    assert.is(config.project(), 'a');
    delete process.env.DOAS_USER;

    const linked = tempDir();
    symlinkSync(withConfig('project: b').file, join(linked, 'urk.config.yml'));
    lchownSync(join(linked, 'urk.config.yml'), NOBODY, 0);
    assert.throws(() => projectOrigin(join(linked, 'site.yml')), 'owns it');
  },
  { needs: ['root', 'acl'] },
);

test('a faulty one stops apply, bundle and lint, with its place', async () => {
  const site = project({ 'site.yml': local('\n  t: [id]'), 'urk.config.yml': '\nprojcet: a' });
  for (const line of ['apply site.yml', 'bundle site.yml', 'lint site.yml', 'lint .', 'lint urk.config.yml']) {
    const { exitCode, output } = await site.urk(line);
    assert.is(exitCode, 2, line);
    assert.match(output, /urk\.config\.yml:2:1: error: [^]*Did you mean "project"/);
  }
  writeFileSync(site.path('urk.config.yml'), 'project: a');
  assert.is((await site.urk('lint --strict urk.config.yml site.yml')).exitCode, 0);
});

test('init gives folders of one name different projects, and keeps a project that is there', async () => {
  const site = project();
  const init = async (folder: string) => {
    await site.urk(['init', folder]);
    return projectOrigin(site.path(`${folder}/site.yml`)).project;
  };
  const [first, second] = [await init('a/my deploy'), await init('b/my deploy')];
  assert.match(first, /^my-deploy-\w{6}$/);
  assert.is.not(first, second);
  assert.is(await init('a/my deploy/nested'), first);
  assert.match(readFileSync(site.path('a/my deploy/urk.config.yml'), 'utf8'), first);
});

test.run();
