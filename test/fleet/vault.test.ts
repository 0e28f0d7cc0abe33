import { readFileSync } from 'node:fs';
import { bundlePlaybook } from '../../src/fleet/bundle.ts';
import { lintPaths } from '../../src/lint/index.ts';
import { encryptVault } from '../../src/spec/encrypted/vault.ts';
import { ansibleVault } from '../cli/secrets/support.ts';
import { sandbox } from '../execute/sandbox.ts';
import { assert, suite } from '../support/index.ts';

const test = suite('Vault files in a run', { needs: ['proc'] });
const KEY = 'key plum-orchard-4471\n';
const sealed = (plain: string | Buffer) =>
  encryptVault(Buffer.from(plain), '$ANSIBLE_VAULT;1.1;AES256', Buffer.from('sesame'));

async function withVault() {
  const box = sandbox();
  box.write('tls.key', await sealed(KEY));
  return { box, vaultPasswordFiles: [box.write('pass', 'sesame\n')] };
}

const deploy = (fields: string, source = 'tls.key') =>
  `tasks: { t: [file: { path: DIR/out, source: "${source}", ${fields} }, "RAN reload; head -c 99 DIR/out"] }`;

test('a source is sent encrypted with a warning, until `decrypt` says which is meant', async () => {
  const { box, vaultPasswordFiles } = await withVault();
  assert.match((await box.apply(deploy(''), { vaultPasswordFiles })).notices, 'decrypt: true');
  assert.is(box.read('out'), box.read('tls.key'));
  const kept = await box.apply(deploy('decrypt: false'));
  assert.equal([kept.notices, kept.ran], ['', []]);

  const planned = await box.run('plan', deploy('decrypt: true'), { vaultPasswordFiles });
  const opened = await box.apply(deploy('decrypt: true'), { vaultPasswordFiles });
  assert.equal([box.read('out'), opened.ran, opened.output], [KEY, ['reload'], '********\n']);
  assert.not.match(JSON.stringify([planned.events, opened.events]), 'orchard');
  box.write('tls.key', await sealed(KEY));
  assert.equal((await box.apply(deploy('decrypt: true'), { vaultPasswordFiles })).ran, []);
});

test('`decrypt` opens bytes and a file that a fact picks, and copies a plain file', async () => {
  const { box, vaultPasswordFiles } = await withVault();
  const bytes = Buffer.from([0, 255, 254, 10]);
  box.write('store', await sealed(bytes));
  await box.apply(deploy('decrypt: true', "{{ 'store' if facts.arch }}"), { vaultPasswordFiles });
  assert.equal(readFileSync(box.path('out')), bytes);
  await box.apply(deploy('decrypt: true', 'pass'));
  assert.is(box.read('out'), 'sesame\n');
});

test('the password is asked for once, and without it nothing changes', async () => {
  const { box } = await withVault();
  box.write('second.key', await sealed('the second key'));
  const spec = `tasks:
  t:
    - RAN first
    - { file: { path: DIR/a, source: tls.key, decrypt: true }, when: facts.arch }
    - file: { path: DIR/b, source: second.key, decrypt: true }`;
  await assert.rejects(() => box.apply(spec), /site.yml:7:\d+: this file is an Ansible Vault/);
  assert.equal(box.takeTrace(), []);
  let questions = 0;
  await box.apply(spec, { prompt: async () => (questions++, 'sesame') });
  assert.equal([box.read('a'), box.read('b'), questions], [KEY, 'the second key', 1]);
  assert.equal((await lintPaths([box.spec(spec)])).problems, []);
});

test('a Vault that cannot be opened is refused under `decrypt`, and otherwise warned of', async () => {
  const { box, vaultPasswordFiles } = await withVault();
  box.write('tree/sub/key', await sealed(KEY));
  box.write('key.age', 'age-encryption.org/v1\n');
  const step = (text: string) => box.run('plan', `tasks: { t: [${text}] }`, { vaultPasswordFiles });
  assert.match((await step('directory: { path: DIR/d, source: tree }')).notices, './sub/key in this source');
  assert.match((await step('file: { path: DIR/f, template: tls.key }')).notices, 'this template is an Ansible Vault');
  await assert.rejects(() => step('file: { path: DIR/f, template: tls.key, decrypt: true }'), 'cannot open a template');
  await assert.rejects(() => step('file: { path: DIR/f, source: key.age, decrypt: true }'), 'an age file');
});

test("a bundle takes a decrypted source, or a secret in the file's env, only when told to", async () => {
  const { box, vaultPasswordFiles } = await withVault();
  const inEnv = 'params: { k: { secret: true, default: plum } }\nenv: { K: "{{ k[:2] }}" }\ntasks: { t: [uptime] }';
  for (const spec of [deploy('decrypt: true'), inEnv]) {
    await assert.rejects(() => bundlePlaybook(box.spec(spec), { vaultPasswordFiles }), '--include-secrets');
    assert.match(await bundlePlaybook(box.spec(spec), { vaultPasswordFiles, includeSecrets: true }), '#!/bin/sh');
  }
});

async function withInventory() {
  const { box, vaultPasswordFiles } = await withVault();
  const hosts = '[web]\nw1 ansible_connection=local\n[login]\nl1 ansible_become_pass=pear-grove\n';
  box.write('group_vars/web.yml', await sealed('db_password: plum-orchard-4471\ndb_user: app\n'));
  return { box, options: { vaultPasswordFiles, inventory: [box.write('hosts.ini', hosts)], hosts: ['web'] } };
}

test('a decrypted value or a login password is masked although no step uses it', async () => {
  const { box, options } = await withInventory();
  box.write('conf', 'app plum-orchard-4471 pear-grove\npool 5\n');
  const spec = 'tasks: { t: [line: { path: DIR/conf, match: ^pool, line: pool 20 }, cat DIR/conf] }';
  assert.match((await box.run('plan', spec, options)).ends[0]!.diff, ' app ******** ********\n-pool 5\n+pool 20');
  assert.is((await box.apply(spec, options)).output, 'app ******** ********\npool 20\n');
});

test('the whole record of a host is not written out if it holds a secret', async () => {
  const { box, options } = await withInventory();
  const write = (text: string) => box.apply(`tasks: { t: [file: { path: DIR/out, content: "${text}" }] }`, options);
  for (const text of [
    '{{ groups.web[0] }}',
    '{{ groups.login | join }}',
    '{{ groups | to_json }}',
    '{{ host | to_yaml }}',
  ]) {
    await assert.rejects(() => write(`servers ${text}`), 'the whole record of the host');
  }
  assert.not.ok(box.exists('out'));
  await write("{{ groups.web | map(attribute='name') | join }} {{ host.vars.db_user }}");
  assert.is(box.read('out'), 'w1 app');
});

test(
  "a Vault's label may hold spaces, in a file and in a folded value",
  async () => {
    const { box, vaultPasswordFiles } = await withVault();
    box.write('values.yml', 'a: plum-orchard\n');
    await ansibleVault(['encrypt', '--vault-id', 'web team b@pass', 'values.yml'], box.dir);
    const folded = box.write('folded.yml', `b: !vault >\n${box.read('values.yml').replace(/^(?=.)/gm, '  ')}`);
    const spec = 'params: { a: {}, b: {} }\ntasks: { t: [file: { path: DIR/out, content: "{{ a }} {{ b }}" }] }';
    await box.apply(spec, { vaultPasswordFiles, values: [box.path('values.yml'), folded] });
    assert.is(box.read('out'), 'plum-orchard a: plum-orchard\n');
  },
  { needs: ['ansible-core'] },
);

test.run();
