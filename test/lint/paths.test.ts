import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { assert, jsonLines, suite, tempDir, urk } from '../support/index.ts';
import { lint } from './lint.ts';

const test = suite('lint paths');
const faulty = 'tasks:\n  a:\n    - echo {{ nope }}\n';

test('a folder skips what is plainly no spec', async () => {
  const { exitCode, found } = await lint({
    'site.yml': 'hosts: local\ntasks: { a: [uptime] }\n',
    'inventory.yml': 'all:\n  hosts:\n    web1:\n',
    'values.yml': 'domain: example.org\nhosts: [a, b]\n',
    'vault.yml': '$ANSIBLE_VAULT;1.1;AES256\n6162\n',
    'group_vars/all.yml': 'tasks: 3\n',
    'ansible.yml': '- hosts: all\n  tasks:\n    - debug: { msg: {{ a }} }\n',
    'workflow.yml': 'on: push\njobs: {}\n',
    'pods.yaml': 'kind: Pod\n---\nkind: Pod\n',
    'package.json': '{ "name": "a" }',
    'empty.yml': '',
    'node_modules/a/site.yml': faulty,
    '.hidden/site.yml': faulty,
  });
  assert.equal([exitCode, found], [0, []]);
});

test('a folder never skips a broken spec', async () => {
  const files = {
    'latin1.yml': Buffer.from('tasks:\n  a: [echo caf\xe9]\n', 'latin1'),
    'misspelt.yml': 'hosts: web\ntaks:\n  a: [uptime]\n',
    'no-tasks.yml': 'hosts: web\n',
    'sub/TEMPLATE.YAML': 'task:\n  a: [uptime]\n',
    'syntax.json': '{"hosts": "web", "tasks": {',
    'utf16.yml': Buffer.from('\uFEFFtasks:\r\n\ta: b\r\n', 'utf16le'),
  };
  const { problems } = await lint(files);
  assert.equal(
    problems.map(({ file }) => file),
    Object.keys(files),
  );
});

test('a template that is reached in several ways is reported once', async () => {
  const files = { 'a/site.yml': 'tasks: { a: { use: ../b/t.yml } }\n', 'b/t.yml': faulty, 'c/other.yml': faulty };
  assert.equal((await lint(files, ['./b/t.yml', '{a,b}/*.yml', 'b'])).found, ['b/t.yml:3 undefined-name']);
});

test('a path that leads to no spec is an error, and the others are still checked', async () => {
  const { exitCode, problems } = await lint({ 'a.yml': faulty, 'docs/a.txt': '' }, [
    'docs',
    '*.yaml',
    'gone.yml',
    'a.yml',
  ]);
  assert.is(exitCode, 2);
  assert.equal(
    problems.map(({ rule }) => rule),
    ['missing-file', 'missing-file', 'missing-file', 'undefined-name'],
  );
});

test('values are checked against the parameters, with no key and no program run', async () => {
  const cwd = tempDir({
    'a.yml':
      'hosts: web\nparams: { n: { minimum: 1 }, key: { secret: true, minLength: 999 } }\ntasks: { a: ["echo {{ n }} {{ key }}"] }',
    'low.yml': 'n: 0\nkey: !vault |\n  $ANSIBLE_VAULT;1.1;AES256\n  6162\n',
    'sealed.yml': '$ANSIBLE_VAULT;1.1;AES256\n6162\n',
    'hosts.ini': '[web\n',
    'hosts.sh': '#!/bin/sh\ntouch ran\n',
  });
  chmodSync(join(cwd, 'hosts.sh'), 0o755);
  const found = async (...args) =>
    jsonLines((await urk(['lint', 'a.yml', '-ojson', ...args], { cwd })).stdout).map(
      ({ severity, rule }) => `${severity} ${rule}`,
    );
  assert.equal(await found('--values', 'low.yml', '-i', 'hosts.ini'), ['error inventory', 'error bad-parameter']);
  assert.equal(await found('--values', 'low.yml', '--values', 'sealed.yml', '--set', 'n=2', '-i', 'hosts.sh'), [
    'warning inventory',
  ]);
  assert.not.ok(existsSync(join(cwd, 'ran')));
});

test.run();
