import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { armor, Encrypter } from 'age-encryption';
import type { ParamInfo } from '../../src/compile/play.ts';
import { readParamSources } from '../../src/fleet/param-sources.ts';
import { createValuesReader } from '../../src/fleet/values-file.ts';
import { child, nodeValue } from '../../src/spec/node-value.ts';
import type { Node, ScalarNode } from '../../src/spec/node.ts';
import { toJson } from '../../src/spec/value.ts';
import { assert, suite, tempDir } from '../support/index.ts';
import { mustRun } from '../support/process.ts';
import { ageKey, ansibleVault } from '../cli/secrets/support.ts';

const test = suite('encrypted values', { needs: ['age', 'ansible-core'] });

const PLAIN = 'token: sésame {{ x }}\nmore: [0644, true]\n';
const VALUES = { token: 'sésame {{ x }}', more: [644, true] };
const dir = tempDir({
  'plain.yml': PLAIN,
  'broken.yml': 'a: 1\ntoken: "sésame\n',
  password: ' pässword \n',
  wrong: 'other',
});
const at = (name: string) => join(dir, name);
const json = (node: Node | undefined) => toJson(nodeValue(node!));
const tagOf = (node: Node | undefined, key: string) => (child(node, key) as ScalarNode).tag;
const text = (name: string) => readFileSync(at(name), 'utf8');

function write(name: string, content: string | Uint8Array): string {
  writeFileSync(at(name), content);
  return at(name);
}

function answering(...answers: string[]) {
  const asked: string[] = [];
  return { asked, prompt: async (question: string) => answers[asked.push(question) - 1] };
}

async function withPassphrase(plain: string): Promise<string> {
  const encrypter = new Encrypter();
  encrypter.setPassphrase('open');
  encrypter.setScryptWorkFactor(10);
  return armor.encode(await encrypter.encrypt(plain));
}

test.before(async () => {
  const [mine, other] = [await ageKey(), await ageKey()];
  write('key', mine.identity);
  write('other-key', other.identity);
  const options = { cwd: dir };
  await Promise.all([
    mustRun('age', ['-r', mine.recipient, '-o', 'binary', 'plain.yml'], options),
    mustRun('age', ['-r', mine.recipient, '-a', '-o', 'armored', 'plain.yml'], options),
    mustRun('age', ['-r', mine.recipient, '-o', 'broken', 'broken.yml'], options),
    ansibleVault(['encrypt', '--vault-password-file', 'password', '--output', 'vault', 'plain.yml'], dir),
  ]);
  await ansibleVault(
    ['encrypt_string', '--vault-id', 'prod@password', '--name', 'token', '--output', 'inline', 'sésame'],
    dir,
  );
});

test.before.each(() => {
  for (const name of ['URK_AGE_KEY', 'URK_AGE_IDENTITY_FILE', 'ANSIBLE_VAULT_PASSWORD_FILE']) delete process.env[name];
  process.env.XDG_CONFIG_HOME = tempDir();
});

test("age's and ansible-vault's files are read, also as Windows saves them, and their values are secret", async () => {
  const read = createValuesReader({
    ageIdentityFiles: [at('other-key'), at('key')],
    vaultPasswordFiles: [at('wrong'), at('password')],
  });
  const windows = (name: string) =>
    write(`${name}-windows`, Buffer.from(`\uFEFF${text(name).replaceAll('\n', '\r\n')}`, 'utf16le'));
  for (const path of [at('binary'), at('armored'), at('vault'), windows('armored'), windows('vault')]) {
    const root = await read(path);
    assert.equal(
      [json(root), tagOf(root, 'token'), child(root, 'token')!.place.excerpt],
      [VALUES, '!secret', undefined],
    );
  }
  assert.is(tagOf(await read(at('plain.yml')), 'token'), undefined);
  assert.equal(json(await createValuesReader({ vaultPasswordFiles: [windows('password')] })(at('vault'))), VALUES);
});

test('keys come from the environment and the default file', async () => {
  const sources = {
    URK_AGE_KEY: text('key'),
    URK_AGE_IDENTITY_FILE: at('key'),
    XDG_CONFIG_HOME: tempDir({ 'urk/age-identity.txt': text('key') }),
  };
  for (const [name, value] of Object.entries(sources)) {
    process.env[name] = value;
    assert.equal(json(await createValuesReader()(at('binary'))), VALUES);
    delete process.env[name];
  }
  process.env.ANSIBLE_VAULT_PASSWORD_FILE = at('password');
  assert.equal(json(await createValuesReader()(at('vault'))), VALUES);
});

test('an inline !vault is opened, or stays encrypted where there is no password', async () => {
  assert.match(text('inline'), ';1.2;AES256;prod');
  const root = await createValuesReader({ vaultPasswordFiles: [at('password')] })(at('inline'));
  assert.equal([json(root), tagOf(root, 'token')], [{ token: 'sésame' }, '!secret']);
  assert.is(tagOf(await createValuesReader()(at('inline')), 'token'), '!vault');
  const unlabelled = write('inline-1.1', text('inline').replace('1.2;AES256;prod', '1.1;AES256'));
  await assert.rejects(
    createValuesReader({ vaultPasswordFiles: [at('wrong')] })(unlabelled),
    /inline-1.1:1:\d+: the Vault password in .*wrong/,
  );
});

test('a password program runs once, and never for lint', async () => {
  const program = write('pass-client.sh', `#!/bin/sh\necho "$*" >>${at('calls')}; echo pässword\n`);
  chmodSync(program, 0o755);
  const keyless = createValuesReader({ vaultPasswordFiles: [program], keyless: true });
  for (const name of ['vault', 'binary', 'armored']) assert.is(((await keyless(at(name))) as ScalarNode).tag, '!vault');
  assert.is(tagOf(await keyless(at('inline')), 'token'), '!vault');
  assert.not.ok(existsSync(at('calls')));
  await Promise.all(
    [at('vault'), at('vault'), at('inline')].map(createValuesReader({ vaultPasswordFiles: [program] })),
  );
  assert.is(text('calls'), '--vault-id default\n--vault-id prod\n');
});

test('a person is asked once for each password', async () => {
  const vault = answering('mistyped', 'pässword');
  const roots = await Promise.all([at('vault'), at('inline'), at('vault')].map(createValuesReader(vault)));
  assert.equal([roots.map((root) => tagOf(root, 'token')), vault.asked.length], [['!secret', '!secret', '!secret'], 2]);

  const age = answering('open');
  const read = createValuesReader({
    ...age,
    ageIdentityFiles: [write('locked-key', await withPassphrase(text('key')))],
  });
  const paths = [at('binary'), at('armored'), write('phrase', await withPassphrase(PLAIN))];
  assert.equal([(await Promise.all(paths.map(read))).map(json), age.asked.length], [[VALUES, VALUES, VALUES], 1]);
});

test('a missing key, a wrong key and a damaged file are told apart, and nothing secret is quoted', async () => {
  const keys = { ageIdentityFiles: [at('key')], vaultPasswordFiles: [at('password')] };
  const cases = [
    [{}, at('binary'), 'no identity was given'],
    [{ ageIdentityFiles: [at('other-key')] }, at('binary'), 'not encrypted to any identity in'],
    [{ ageIdentityFiles: [at('plain.yml')] }, at('binary'), 'expected an age identity'],
    [{ ageIdentityFiles: [at('gone')] }, at('binary'), 'no such file'],
    [{}, write('phrase', await withPassphrase(PLAIN)), 'no terminal'],
    [{}, at('vault'), 'no password'],
    [{ vaultPasswordFiles: [at('wrong')] }, at('vault'), 'does not open'],
    [{ vaultPasswordFiles: [write('empty', '\n')] }, at('vault'), 'is empty'],
    [keys, write('cut-binary', readFileSync(at('binary')).subarray(0, -1)), 'damaged'],
    [keys, write('cut-armored', text('armored').slice(0, -40)), 'damaged'],
    [keys, write('cut-vault', text('vault').slice(0, -20)), 'damaged'],
    [keys, at('broken'), /broken:\d/],
  ] as const;
  for (const [options, path, message] of cases) {
    const error = await assert.rejects(createValuesReader(options)(path), message);
    assert.not.match(JSON.stringify(error.problems), 'sésame');
  }
});

test.run();

const sources = suite("a parameter's sources");

async function fromSources(from: ParamInfo['from']) {
  const param = { name: 'p', required: true, secret: true, from, place: { file: at('site.yml'), line: 3, column: 1 } };
  const input = (await readParamSources([param])).get('p');
  return input?.type === 'text' ? input.text : input;
}

sources('the first that gives a value wins, less one newline', async () => {
  Object.assign(process.env, { URK_TEST_SET: 'from env', URK_TEST_EMPTY: '' });
  assert.is(await fromSources({ env: 'URK_TEST_SET', file: at('wrong'), command: 'exit 1' }), 'from env');
  assert.is(
    await fromSources({ env: 'URK_TEST_EMPTY', file: write('value', ' a\r\n\r\n'), command: 'exit 1' }),
    ' a\n',
  );
  assert.is(await fromSources({ env: 'constructor', file: at('gone'), command: 'cat wrong; echo' }), 'other');
  assert.is(await fromSources({ env: 'URK_TEST_UNSET', file: at('gone') }), undefined);
});

sources('a source that fails is an error at the declaration', async () => {
  const error = await assert.rejects(
    fromSources({ command: 'echo sésame; exit 3' }),
    /site.yml:3:1: .*"p" failed: exit code 3$/,
  );
  assert.not.match(error.message, 'sésame');
  await assert.rejects(fromSources({ file: dir }), 'it is a folder');
  await assert.rejects(fromSources({ command: 'exec yes 2>/dev/null' }), 'more than 16 MiB');
});

sources.run();
