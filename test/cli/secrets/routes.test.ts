import { existsSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assert, eventually, spawnUrk, start, suite, tempDir, urk } from '../../support/index.ts';
import { mustRun } from '../../support/process.ts';
import { urkPath } from '../../support/urk.ts';
import { ageKey, ansibleVault } from './support.ts';

const test = suite('urk secrets', { needs: ['age'] });

const PLAIN = '# kept\ntoken: sesame\n';

/** A folder with `s.yml`, which the age tool encrypted for `mine` and `theirs`. */
async function project(plain = PLAIN, armored = true) {
  const [mine, theirs] = [await ageKey(), await ageKey()];
  const [cwd, scratch] = [tempDir({ mine: mine.identity, theirs: theirs.identity, 'plain.yml': PLAIN }), tempDir()];
  await mustRun('age', ['-r', mine.recipient, '-r', theirs.recipient, ...(armored ? ['-a'] : []), '-o', 's.yml'], {
    cwd,
    input: plain,
  });
  const env = (editor: string) => ({
    URK_AGE_IDENTITY_FILE: 'mine',
    URK_AGE_KEY: undefined,
    VISUAL: undefined,
    EDITOR: editor,
    XDG_RUNTIME_DIR: scratch,
  });
  return {
    cwd,
    scratch,
    theirs,
    env,
    secrets: (args: string[], editor = 'false') => urk(['secrets', ...args], { cwd, env: env(editor) }),
    decrypt: (key: string, file = 's.yml') => mustRun('age', ['-d', '-i', key, file], { cwd }),
    bytes: (file = 's.yml') => readFileSync(join(cwd, file)),
  };
}

test('encrypt makes an identity once, and age reads the result', async () => {
  const cwd = tempDir({ 'a.yml': PLAIN, 'b.yml': PLAIN });
  const options = { cwd, env: { HOME: cwd, URK_AGE_KEY: undefined, URK_AGE_IDENTITY_FILE: undefined } };
  const identity = join(cwd, '.config/urk/age-identity.txt');
  assert.match((await urk(['secrets', 'encrypt', 'a.yml'], options)).stderr, 'Made a new identity');
  assert.not.match((await urk(['secrets', 'encrypt', 'b.yml'], options)).stderr, 'Made');
  assert.is(statSync(identity).mode & 0o777, 0o600);
  assert.is(await mustRun('age', ['-d', '-i', identity, 'a.yml'], { cwd }), PLAIN);
  assert.is((await urk(['secrets', 'view', 'b.yml'], options)).stdout, PLAIN);
});

test('encrypt adds you to the recipients, and refuses what would go wrong', async () => {
  const { cwd, theirs, secrets, decrypt, bytes } = await project();
  writeFileSync(join(cwd, 'team'), `# team\r\n${theirs.recipient}\r\n`);
  writeFileSync(join(cwd, 'bad.yml'), 'token: "sesame\n');
  const refusals = [
    [['encrypt', 's.yml'], 'already encrypted'],
    [['encrypt', 'bad.yml'], 'bad.yml:'],
    [['encrypt', 'plain.yml', '-r', 'theirs'], 'expected an age public key'],
    [['encrypt', 'plain.yml', '-r', theirs.recipient.slice(0, -1)], 'neither'],
    [['encrypt', 'plain.yml', '--passphrase'], 'needs a terminal'],
    [['view', 'plain.yml'], 'is not encrypted'],
    [['edit', 'gone/s.yml'], 'no such folder'],
  ] as const;
  for (const [args, message] of refusals) {
    const { exitCode, output } = await secrets([...args]);
    assert.is(exitCode, 2, output);
    assert.match(output, message);
    assert.not.match(output, /sesame|AGE-SECRET-KEY-1\w/);
  }
  assert.is(bytes('plain.yml').toString(), PLAIN);
  await secrets(['encrypt', 'plain.yml', '-r', 'team']);
  assert.equal([await decrypt('mine', 'plain.yml'), await decrypt('theirs', 'plain.yml')], [PLAIN, PLAIN]);
});

test('an edit keeps every reader, the form of the file, and a link to it', async () => {
  // The second is exactly two of age's chunks long.
  for (const [plain, armored] of [
    [PLAIN, true],
    [`${PLAIN}#`.padEnd(128 * 1024 - 1, 'x') + '\n', false],
  ] as const) {
    const { cwd, scratch, secrets, decrypt, bytes } = await project(plain, armored);
    symlinkSync('s.yml', join(cwd, 'link.yml'));
    const before = bytes();
    assert.match((await secrets(['edit', 'link.yml'], 'true')).stderr, 'unchanged');
    assert.ok(bytes().equals(before));
    assert.is(
      (await secrets(['edit', 'link.yml'], 'stat -c %a "${1%/*}" "$1"; sed -i s/sesame/barley/')).stdout,
      '700\n600\n',
    );
    assert.ok((await decrypt('theirs')) === plain.replace('sesame', 'barley'));
    assert.is(bytes().toString().startsWith('-----BEGIN'), armored);
    assert.ok(lstatSync(join(cwd, 'link.yml')).isSymbolicLink());
    assert.equal(readdirSync(scratch), []);
  }
});

test('edit makes a new file, and names the readers anew only when told to', async () => {
  const { cwd, secrets, decrypt } = await project();
  await secrets(['edit', 'new.yml'], 'echo "a: 1" >');
  assert.is(await decrypt('mine', 'new.yml'), 'a: 1\n');
  const newcomer = await ageKey();
  writeFileSync(join(cwd, 'newcomer'), newcomer.identity);
  assert.match((await secrets(['edit', 's.yml', '-r', newcomer.recipient], 'true')).stderr, 'Nobody else');
  assert.equal([await decrypt('mine'), await decrypt('newcomer')], [PLAIN, PLAIN]);
  await assert.rejects(decrypt('theirs'), 'no identity matched');
});

test('a failed edit loses nothing and leaves no plain text', async () => {
  for (const [editor, added] of [
    [`echo 'b: "sesame' >>`, 'b: "sesame\n'],
    ['echo "b: 1" >>"$1"; false', 'b: 1\n'],
    ['echo >>s.yml; echo "b: 2" >>', 'b: 2\n'],
  ] as const) {
    const { cwd, scratch, secrets, decrypt, bytes } = await project();
    const before = bytes().toString();
    const { exitCode, output } = await secrets(['edit', 's.yml'], editor);
    assert.is(exitCode, 2, output);
    assert.not.match(output, 'sesame');
    assert.is(bytes().toString().trim(), before.trim());
    assert.is(await decrypt('theirs', /s\.yml\.\w+\.bak/.exec(output)![0]), PLAIN + added);
    assert.equal([readdirSync(scratch), readdirSync(cwd).length], [[], 5]);
  }
});

test('no plain text stays when urk is killed during an edit', async () => {
  const { cwd, scratch, env, decrypt } = await project();
  const running = spawnUrk(['secrets', 'edit', 's.yml'], {
    cwd,
    env: env('echo editing; while [ -e "$1" ]; do sleep 0.1; done; :'),
  });
  await running.waitFor('editing');
  const folder = join(scratch, readdirSync(scratch)[0]!);
  running.child.kill('SIGKILL');
  await eventually('the plain text to go', () => !existsSync(folder));
  assert.is(await decrypt('mine'), PLAIN);
});

test('on a terminal, a passphrase is asked for and age accepts it', async () => {
  const cwd = tempDir({ 's.yml': PLAIN });
  const onTerminal = async (command: string, questions: string[]) => {
    const running = start('script', ['-qec', command, '/dev/null'], { cwd, env: { HOME: cwd, SHELL: '/bin/sh' } });
    for (const question of questions) {
      await running.waitFor(question);
      running.child.stdin.write('open up\r');
    }
    const { exitCode, output } = await running.result;
    assert.is(exitCode, 0, output);
    return output;
  };
  assert.not.match(
    await onTerminal(`'${process.execPath}' '${urkPath}' secrets encrypt s.yml --passphrase`, [
      'New passphrase',
      'again',
    ]),
    'open up',
  );
  assert.match(await onTerminal('age -d s.yml', ['passphrase']), 'token: sesame');
});

test(
  'a Vault file stays one that ansible-vault reads',
  async () => {
    const { cwd, secrets, bytes } = await project();
    writeFileSync(join(cwd, 'password'), 'pw\n');
    await ansibleVault(['encrypt', '--vault-id', 'prod@password', 'plain.yml'], cwd);
    await secrets(['edit', 'plain.yml', '--vault-password-file', 'password'], 'sed -i s/sesame/barley/');
    assert.match(bytes('plain.yml').toString(), /^\$ANSIBLE_VAULT;1\.2;AES256;prod\n/);
    await ansibleVault(['decrypt', '--vault-password-file', 'password', 'plain.yml'], cwd);
    assert.is(bytes('plain.yml').toString(), PLAIN.replace('sesame', 'barley'));
  },
  { needs: ['ansible-core'] },
);

test.run();
