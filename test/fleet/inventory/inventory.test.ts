import { chmodSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { emptyInventory } from '../../../src/fleet/inventory/parsed.ts';
import { arrangeGroups } from '../../../src/fleet/inventory/hierarchy.ts';
import { loadInventory } from '../../../src/fleet/inventory/index.ts';
import { readIni } from '../../../src/fleet/inventory/ini.ts';
import { patternTerms } from '../../../src/fleet/inventory/pattern-terms.ts';
import { createValuesReader } from '../../../src/fleet/values-file.ts';
import { nodeValue } from '../../../src/spec/node-value.ts';
import { SpecError } from '../../../src/model/problem.ts';
import { scalarText } from '../../../src/spec/value.ts';
import { assert, suite, tempDir } from '../../support/index.ts';
import { mustRun } from '../../support/process.ts';
import { load, valuesOf } from './load.ts';

const test = suite('inventory');

function withProgram(script: string) {
  const folder = tempDir({ hosts: `#!/bin/sh\n${script}\n` });
  chmodSync(join(folder, 'hosts'), 0o755);
  return folder;
}

test('each value says where it came from, and keeps its spelling', async () => {
  const folder = tempDir({
    hosts: '[web]\nw1 version=1.10\n[web:vars]\na=1\n[prod:children]\nweb',
    'group_vars/all.yml': '\nb: 2',
  });
  const { vars, groups } = (await load(folder)).hosts.get('w1')!;
  assert.equal(groups, ['prod', 'web']);
  assert.equal(
    [...vars.values()].map(({ origin }) => origin.replace(`${folder}/`, '')),
    ['group web, hosts:4', 'group all, group_vars/all.yml:2', 'host w1, hosts:2'],
  );
  const version = vars.get('version')!;
  assert.is(version.type === 'jinja' && scalarText(nodeValue(version.node)), '1.10');
});

test('with no inventory, a host still gets the values beside the playbook', async () => {
  const folder = tempDir({
    'play/group_vars/all.yml': 'a: 1\nb: 1',
    'play/host_vars/x.yml': 'b: 2',
    'play/secret.yml': 'c: 3',
  });
  const inventory = await load(folder, []);
  const values = async (name: string) =>
    valuesOf({ hosts: new Map([[name, await inventory.hostWithKeys(name)]]) }, name);
  assert.equal(await values('x'), { a: 1, b: 2 });
  assert.equal(await values('../secret'), { a: 1, b: 1 });
});

test('a program runs only when allowed, and its values are data', async () => {
  const folder = withProgram(`touch "$0.ran"; echo '{"web": ["w1"], "_meta": {"hostvars": {"w1": {"a": "{{ b }}"}}}}'`);
  const unrun = await load(folder, ['hosts'], false);
  assert.not(existsSync(join(folder, 'hosts.ran')));
  assert.match(unrun.warnings[0]!.message, 'was not run');
  assert.is((await load(folder)).hosts.get('w1')!.vars.get('a')!.type, 'data');
});

test('a program that fails is reported', async () => {
  await assert.rejects(() => load(withProgram('echo no token >&2; exit 3')), 'exited with code 3: no token');
  await assert.rejects(() => load(withProgram('echo hello')), 'did not print JSON');
  await assert.rejects(() => load(withProgram(`echo '{"web": {"hosts": "w1"}}'`)), 'must be a list of names');
});

test('a file saved on Windows reads the same, executable bit and all', async () => {
  const folder = tempDir();
  writeFileSync(join(folder, 'hosts'), Buffer.from('\uFEFF[web]\r\nw1 a=b\r\n', 'utf16le'), { mode: 0o755 });
  assert.equal(valuesOf(await load(folder), 'w1'), { a: 'b' });
});

test('what reads otherwise than it looks gets a warning', async () => {
  const warningOf = async (files: Record<string, string>) =>
    (await load(tempDir(files))).warnings.map(({ message }) => message).join();
  assert.match(await warningOf({ hosts: 'w1\n[all:vars]\na=b # why' }), 'part of the value');
  assert.is(await warningOf({ hosts: 'w1\n[all:vars]\na="b # c"\nb=1 # why' }), '');
  assert.match(await warningOf({ hosts: '' }), 'holds no host');
  assert.match(await warningOf({ hosts: '[w1]\nw1' }), 'both a host and a group');
  assert.match(
    await warningOf({ hosts: 'w1', 'host_vars/w1.yml': '', 'host_vars/w1.yaml': '' }),
    'w1.yaml is not read',
  );
});

test(
  'encrypted values are read, in a folder beside plain ones',
  async () => {
    const folder = tempDir({
      hosts: 'w1',
      key: 'sesame',
      'group_vars/all/plain.yml': 'a: 1',
      'group_vars/all/vault.yml': 'b: hidden',
    });
    await mustRun('ansible-vault', ['encrypt', '--vault-password-file', 'key', 'group_vars/all/vault.yml'], {
      cwd: folder,
      env: { ANSIBLE_HOME: folder, LC_ALL: 'C.UTF-8' },
    });
    const readValues = createValuesReader({ vaultPasswordFiles: [join(folder, 'key')] });
    assert.equal(valuesOf(await loadInventory([join(folder, 'hosts')], { runExecutables: true, readValues }), 'w1'), {
      a: 1,
      b: 'hidden',
    });
  },
  { needs: ['ansible-core'] },
);

test('a broken inventory is refused with its place', async () => {
  const cases = {
    '[web]\nw1 oops': 'hosts:2:4: expected name=value',
    'w1 a="b': 'hosts:1:6: the quote " is not closed',
    '[web:var]': 'hosts:1:1: a section cannot be of the type "var"',
    '[my web]': 'not a section header',
    '[web': 'not a section header',
    '[web]\n[wbe:vars]': 'hosts:2:1: there is no group "wbe"',
    '[a:children]\nb': 'hosts:2:1: there is no group "b"',
    '[a:children]\nb\n[b:children]\na': 'hosts:4:1: a group cannot hold itself: a > b > a',
    '[web]\nport=1': 'where a host is expected',
    'w[3:1]': 'ends before it starts',
    'w[01:100]': 'as many digits',
    'w[1-3]': 'must go from a number',
    'w[1:3': 'hosts:1:1:',
    'w[1:99999999999]': 'more than 100,000 hosts',
    'w[1:999][1:999]': 'more than 100,000 hosts',
    'w1:ssh': 'needs a port',
    'w1\u200b': 'U+200B',
    'w1\n[all:vars]\nansible_group_priority=high': 'whole number',
    'web:\n  hosts:\n    - w1': 'hosts:3:5: "hosts" must be a map',
    'web:\n  hosts:\n  w1:': 'hosts:3:3: the group "web" cannot have the key "w1"',
    'plugin: aws_ec2': 'inventory plugin "aws_ec2"',
    '#!/bin/sh\necho': 'not executable',
  };
  for (const [hosts, message] of Object.entries(cases)) await assert.rejects(() => load(tempDir({ hosts })), message);
  await assert.rejects(() => load(tempDir()), 'there is no inventory');
  await assert.rejects(() => load(tempDir({ hosts: 'w1', 'host_vars/w1': '- a' })), 'w1:1:1: this file must be a map');
});

test('an error does not show a line that holds a password', async () => {
  const error = await load(tempDir({ hosts: 'w1 ansible_password=correct horse' })).catch((thrown) => thrown);
  assert.not.match(JSON.stringify(error.problems), /correct|horse/);
});

test('patterns: addresses stay whole, files list hosts, and misses are told', async () => {
  assert.equal(patternTerms('me@[::1]:22, ::1,web:2222:!db,ssh://a:1,~w{1,2}'), [
    'me@[::1]:22',
    '::1',
    'web:2222',
    '!db',
    'ssh://a:1',
    '~w{1,2}',
  ]);
  const folder = tempDir({ hosts: '[web]\nw[1:3]\n[empty]', retry: 'w3\r\n\r\nw1\r\n', none: '' });
  const inventory = await load(folder);
  assert.equal(inventory.match(`@${folder}/retry,!w1`), ['w3']);
  assert.equal(inventory.unmatched('web:empty:wbe:!w9:&x*:web[7]'), ['wbe', '!w9', '&x*', 'web[7]']);
  for (const empty of ['', ' , ', `@${folder}/none`, `@${folder}/none,!w1`])
    assert.throws(() => inventory.match(empty), 'is empty');
  assert.throws(() => inventory.match('~('), 'not a valid host pattern');
});

test('any INI text gives an inventory or a located error', () => {
  const pieces = [
    '\n',
    '\n',
    ' ',
    ' a=',
    '[',
    ']',
    ':',
    'a',
    'all',
    '1',
    '09',
    '[a]',
    '[a:vars]',
    '[a:children]',
    '[1:3]',
    ...`"'\\#=,{}()`.split(''),
    '\\U99999999',
    '__proto__',
  ];
  const survives = fc.property(
    fc.array(
      fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...pieces) }, fc.string({ unit: 'binary', maxLength: 2 })),
    ),
    (parts) => {
      const parsed = emptyInventory();
      try {
        readIni(parts.join(''), 'hosts', parsed);
        assert.equal(arrangeGroups(parsed).hostsByGroup.get('all')!.toSorted(), [...parsed.hosts.keys()].sort());
      } catch (error) {
        if (!(error instanceof SpecError && error.problems[0]?.place)) throw error;
      }
    },
  );
  fc.assert(survives, { seed: 1, numRuns: 5000 });
});

test.run();
