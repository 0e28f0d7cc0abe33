import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { validateDocument } from '../../../src/compile/schema/validate.ts';
import { builtInKinds } from '../../../src/kinds/index.ts';
import { parseYaml } from '../../../src/spec/yaml/parse.ts';

const problems = (text, role = 'playbook') => validateDocument(parseYaml(text, 'a.yml').root, role, builtInKinds);
const step = (text) => `tasks:\n  a:\n    - ${text.replaceAll('\n', '\n      ')}`;

for (const text of [
  'kinds: { greet: { apply: echo hi }, other: { use: ./kinds.yml } }',
  'params:\nvars:\ntasks: {}',
  'plays:\n  - { name: one, hosts: [a, b], serial: [1, 25%], max_failures: 10%, sudo: no, tasks: { a: [x] } }',
  'serial: "{{ n }}"\ntasks: { a: { use: nginx, with: { a: 1 }, for_each: [1], each_as: n, tags: x, watch: [b] } }',
  step('shell: true\ntimeout: 1m30s\ndelay: 2\nretries: "{{ n }}"\nok_exit: [0, "{{ n }}"]\nwhen: [a, yes]'),
  step('shell: x\nregister: { name: token, secret: yes }\nenv: { A: 1.10, B: no }'),
  step('file: { path: /a, content: 1.10, mode: 0644, backup: "{{ keep }}" }'),
  step('maybe_own_kind: { a: 1 }\nas: app'),
]) {
  test(`accepts ${JSON.stringify(text)}`, () => assert.equal(problems(text), []));
}

for (const [text, place, words] of [
  ['- hosts: web\n  tasks: []', '1:1', 'put the list under "plays"'],
  ['hosts: web', '1:1', 'needs "tasks"'],
  ['hosts: web\ntaks: {}', '2:1', 'Did you mean "tasks"?'],
  ['become: true\ntasks: {}', '1:1', 'uses sudo'],
  ['tasks:\n  - shell: x', '2:3', 'must be a map, not a list'],
  ['serial: half\ntasks: {}', '1:9', 'a percentage such as 25%'],
  ['vars: { my-port: 1 }\ntasks: {}', '1:9', 'letters, digits'],
  ['env: { A: [1] }\ntasks: {}', '1:11', '"A" must be text, not a list'],
  ['hosts: a\nplays: [{ tasks: {} }]', '1:1', 'goes in each play'],
  ['kinds: { a: { label: x } }', '1:13', 'needs "apply" or "use"'],
  ['kinds: { when: { apply: x } }', '1:10', 'cannot name a kind'],
  ['tasks: { a: echo hi }', '1:13', 'must be a list of steps'],
  ['tasks: { a: { shell: x } }', '1:15', 'Steps are a list'],
  ['tasks: { a: { steps: [], use: x } }', '1:26', 'not both'],
  ['tasks: { a: { steps: [], post: [{ shell: x, retries: -1 }] } }', '1:54', 'at least 0'],
  [step('echo a: b'), '3:7', '- "echo a: b"'],
  [step('[ -f x ]'), '3:7', '- "[ -f x ]"'],
  [step('name: x'), '3:7', 'has no kind'],
  [step('ansible.builtin.apt: { name: git }'), '3:7', 'Write "package"'],
  [step('package: { name: git, state: latest }'), '3:36', '"upgrade"'],
  [step('cron: { name: a, minute: 5 }'), '3:24', 'Write "schedule"'],
  [step('shell: x\nlisten: y'), '4:7', 'names its handlers in "notify"'],
  [step('shell: x\nwith_items: [1]'), '4:7', 'Write "for_each"'],
  [step('shell: x\ntimeuot: 1'), '4:7', 'Did you mean "timeout"?'],
  [step('shell: x\ntimeout: soon'), '4:16', 'a duration such as 30s'],
  [step('shell: x\nrerun: alwys'), '4:14', 'Did you mean "always"?'],
  [step('shell: x\nok_exit: [0, 300]'), '4:20', 'an item of "ok_exit" must be at most 255'],
  [step('shell: x\nregister: { nmae: a }'), '4:19', 'Did you mean "name"?'],
  [step('shell: x\nuser: app'), '4:7', 'write "as"'],
  [step('shell: [a, b]'), '3:14', 'must be text, not a list'],
  [step('file: { dest: /a, content: x }'), '3:15', 'Write "path"'],
  [step('file: { path: /a, src: x }'), '3:25', 'Write "source"'],
  [step('file: { path: /a, content: a, b }'), '3:37', 'a comma ends'],
  [step('file: { path: /a, when: x }'), '3:25', 'beside "file"'],
  [step('file: { path: /a, state: directory }'), '3:32', '"directory" step'],
  [step('file:\npath: /a'), '4:7', 'indent it under'],
  [step('file: path=/a mode=0644'), '3:13', 'Write file: {'],
  [step('file: { content: x }'), '3:13', 'needs "path"'],
]) {
  test(`gives one problem for ${JSON.stringify(text)}`, () => {
    const found = problems(text);
    assert.equal(
      found.map((problem) => `${problem.place.line}:${problem.place.column}`),
      [place],
      JSON.stringify(found),
    );
    assert.match(`${found[0].message} ${found[0].suggestion}`, words);
  });
}

test('a template takes no playbook keys', () => {
  assert.match(problems('hosts: a\ntasks: {}', 'template')[0].suggestion, 'Only a playbook');
});

test('every fault of a file comes at once, and that of an aliased step once', () => {
  const found = problems('sudo: 3\ntasks:\n  a: [&s { shell: x, loop: 1 }]\n  b: [*s, { file: {} }]');
  assert.equal(
    found.map(({ place }) => place.line),
    [1, 3, 4],
  );
});

test.run();
