import fc from 'fast-check';
import { selectTasks } from '../../src/compile/select.ts';
import { finalName, itemName } from '../../src/compile/load/task-names.ts';
import { assert, suite } from '../support/index.ts';
import { compile, errors, labels, names, set, steps } from './compile.ts';

const test = suite('compile: tasks and steps');

test('tasks named 10 and 2 keep their order', () => {
  assert.equal(names('tasks: { 10: [a], 2: [b], l: { for_each: { 10: x, 2: y }, steps: [c] } }'), [
    '10',
    '2',
    'l.10',
    'l.2',
  ]);
});

for (const name of ['a/b', '..', 'a..b', 'a b', '-a', '.a', 'a%20', 'x'.repeat(300)]) {
  test(`refuses the task name ${name.slice(0, 10)}`, () => {
    assert.match(errors(`tasks:\n  "${name}": [x]`)[0]!, /^site.yml:2:3 .*task name/);
  });
}

test('a looped task is named after the scalar, the key or the name', () => {
  const spec = `
namespace: ns
tasks:
  a: { for_each: [example.com, /etc/a b, "", 1.10], steps: [x] }
  b: { for_each: [{ name: one }], each_as: site, steps: ["x {{ site.name }}"] }
  größe: [x]`;
  assert.equal(names(spec), [
    'ns.a.example.com',
    'ns.a.%2Fetc%2Fa%20b',
    'ns.a.%',
    'ns.a.1.10',
    'ns.b.one',
    'ns.gr%C3%B6%C3%9Fe',
  ]);
});

test('any two items give two safe names', () => {
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string({ unit: fc.constantFrom('%', '2', '5', '/', '-', '.') }),
  );
  const item = fc.tuple(fc.constantFrom('', 'x'.repeat(150)), text).map((parts) => parts.join(''));
  const nameOf = (one: string) => finalName(`${'t'.repeat(120)}.${itemName(one)}`);
  fc.assert(
    fc.property(item, item, (left, right) => {
      assert.match(nameOf(left), /^\w[\w.@+=,:%-]{0,199}$/);
      assert.is(nameOf(left) === nameOf(right), left === right);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('items without a name, and names that repeat, are errors', () => {
  assert.match(errors('tasks: { t: { for_each: [{ a: 1 }], steps: [x] } }')[0]!, 'an item has no name');
  assert.match(errors('tasks: { t: { for_each: [a, a], steps: [x] } }')[0]!, 'two items are named "a"');
  assert.match(errors('tasks: { t: { for_each: [a], steps: [x] }, t.a: [y] }')[0]!, 'two tasks named "t.a"');
});

test('a task whose name depends on a fact appears after connecting', () => {
  const spec = 'tasks: { t: { for_each: "{{ facts.addresses }}", steps: [x] }, u: { after: t.192.0.2.1, steps: [y] } }';
  assert.equal(names(spec, { connected: false }), ['u']);
  assert.equal(names(spec), ['t.192.0.2.1', 'u']);
});

test('when is tested for each item, and can keep a list from being read', () => {
  const spec = `
params: { extra: {} }
tasks:
  t:
    - { shell: "echo {{ twice }}", for_each: [1, 2, 3], when: item != 2, vars: { twice: "{{ item * 2 }}" } }
    - { shell: never, for_each: "{{ extra.list }}", when: extra is defined }
  u: { for_each: "{{ extra.list }}", when: extra is defined, steps: [never] }
  v: { for_each: { a: [x, y] }, steps: [{ shell: "echo {{ item }}", for_each: "{{ item.value }}" }] }`;
  assert.equal(labels(spec), ['echo 2', 'echo 6', 'echo x', 'echo y']);
});

test('the keys of a use task and the env of its file reach every task of the template', () => {
  const spec = {
    'site.yml': `
env: { A: file, B: file, C: file, D: file }
tasks:
  first: [x]
  u: { use: ./t.yml, as: app, env: { C: use, D: use }, tags: web, watch: first }`,
    't.yml': `
env: { B: template, C: template }
tasks:
  a: { tags: [own], steps: [{ shell: y, env: { D: step } }] }
  b: { as: other, steps: [z] }`,
  };
  const [, a, b] = compile(spec).tasks;
  assert.equal([a.name, a.source, a.tags, a.watches.tasks], ['u.a', 't.yml', ['web', 'own'], ['first']]);
  assert.equal([a.steps[0].as, b.steps[0].as], ['app', 'other']);
  assert.equal(a.steps[0].env, { A: 'file', B: 'template', C: 'use', D: 'step' });
});

test('step options arrive in the command', () => {
  const [step, plain] = steps(`
tasks:
  t:
    - { shell: x, name: "two\\nlines", cwd: /srv/, creates: done, unless: "false", timeout: 5m, retries: 2, delay: 500ms, ok_exit: [0, 3], rerun: never }
    - true`);
  assert.equal(
    [
      step.label,
      step.cwd,
      step.creates,
      step.unless,
      step.timeoutSeconds,
      step.retries,
      step.delaySeconds,
      step.okExit,
      step.rerun,
    ],
    ['two lines', '/srv', '/srv/done', 'false', 300, 2, 0.5, [0, 3], 'never'],
  );
  assert.equal(
    [plain.kind, plain.label, plain.rerun, plain.retries, plain.okExit],
    ['shell', 'true', 'on_change', 0, [0]],
  );
});

test('a step that waits for a fact is labelled as it is written', () => {
  const spec = 'tasks: { t: [{ link: { path: "{{ facts.home }}/a", to: b } }, { package: "x-{{ facts.arch }}" }] }';
  assert.equal(labels(spec, { connected: false }), ['link {{ facts.home }}/a -> b', 'package x-{{ facts.arch }}']);
});

test('a list of packages gives a command for each', () => {
  assert.equal(
    steps('tasks: { t: [{ package: [git, curl] }] }').map((step) => step.claims[0].identity),
    ['package:git', 'package:curl'],
  );
});

test('plays share the parameters and vars of the playbook', () => {
  const spec = `
params: { a: {} }
vars: { b: "{{ a }}!" }
plays:
  - { params: { other: {} }, tasks: { one: [x] } }
  - { vars: { c: "{{ b }}?" }, tasks: { two: ["echo {{ c }}"] } }`;
  assert.equal(labels(spec, { play: 1, inputs: set({ a: 'hi', other: 'x' }) }), ['echo hi!?']);
});

test('tasks are selected by name and tag', () => {
  const { tasks } = compile(`
tasks:
  web: { for_each: [a, /b], tags: site, steps: [x] }
  website: { tags: [site, slow], steps: [y] }`);
  const selected = (selection) => tasks.filter(selectTasks(tasks, selection)).map((task) => task.name);
  assert.equal(selected({ only: ['web'] }), ['web.a', 'web.%2Fb']);
  assert.equal(selected({ only: ['web./b'] }), ['web.%2Fb']);
  assert.equal(selected({ tags: ['site'], skipTags: ['slow'], only: ['website', 'web.a'] }), ['web.a']);
  assert.throws(
    () => selected({ only: ['wbe'] }),
    (error) => error.problems[0].suggestion === 'Did you mean "web"?',
  );
  assert.throws(() => selected({ skipTags: ['solw'] }), 'no task has the tag "solw"');
});

test.run();
