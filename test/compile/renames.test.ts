import { assert, suite } from '../support/index.ts';
import { compile, compileAll, errors, problemsOf, shown, steps, walk } from './compile.ts';

const test = suite('compile: id and moved_from');

const once = (shell, more = '') => `{ shell: "${shell}", rerun: never, id: init${more && `, ${more}`} }`;
const ids = (spec) => steps(spec).map((step) => step.id);
const moves = (spec) => compile(spec).tasks.map(({ name, movedFrom }) => `${name} < ${movedFrom.join(' ')}`.trim());

test('an id outlasts an edit and a move to another task, and leaves the hash alone', () => {
  const [step] = steps(`tasks: { a: [${once('x')}] }`);
  assert.equal(ids(`tasks: { b: [${once('y', 'as: app')}] }`), [step.id]);
  assert.is(step.hash, steps('tasks: { a: [x] }')[0].hash);
  // Hosts keep it.
  assert.is(step.id, '9ffbc6b19c915614e305706e09a2206a99ca42d34bd2774108e7449461e39377');
});

test('each use, each item and each part of a step has an id of its own, whatever the others are', () => {
  const spec = (items) => ({
    'site.yml': `tasks:
  use: { use: ./t.yml, for_each: ${items} }
  task: { for_each: ${items}, steps: [${once('x')}] }
  step: [${once('x', `for_each: ${items}`)}]
  parts: [{ package: ${items}, rerun: never, id: init }]`,
    't.yml': `tasks: { t: [${once('x')}] }`,
  });
  const both = ids(spec('[a, b]'));
  assert.is(new Set(both).size, 8);
  assert.equal(
    ids(spec('[b]')),
    both.filter((_, index) => index % 2 === 1),
  );
});

test('an item with a name keeps its id when the rest of it is edited', () => {
  const withPort = (port) =>
    ids(`tasks: { t: [${once('x {{ item.port }}', `for_each: [{ name: a, port: ${port} }]`)}] }`);
  assert.equal(withPort(1), withPort(2));
});

test('two steps cannot share an id: not in a play, in two plays, nor once a result is known', () => {
  assert.match(errors(`tasks: { a: [${once('x')}], b: [${once('y')}] }`)[0], 'two steps have the same "id"');
  assert.match(errors(`tasks: { a: [${once('x', 'for_each: [a, a]')}] }`)[0], 'runs twice under one "id"');
  const plays = `plays: [{ tasks: { a: [${once('x')}] } }, { tasks: { b: [${once('y')}] } }]`;
  assert.match(shown(problemsOf(() => compileAll(plays)))[0], 'two steps have the same "id"');
  const late = (word) =>
    compile(
      `tasks: { a: [{ probe: echo a, register: r }, ${once('x', "when: r.stdout == 'a'")}, ${once('y', `when: r.stdout == '${word}'`)}] }`,
    );
  assert.is(walk(late('b')).length, 2);
  assert.match(shown(problemsOf(() => walk(late('a'))))[0], 'two steps have the same "id"');
});

test('an id needs a once-only step', () => {
  assert.match(errors('tasks: { a: [{ shell: x, id: a }] }')[0], 'Add "rerun: never".');
  assert.match(errors(`tasks: { a: { steps: [x], pre: [${once('x')}] } }`)[0], 'has no marker');
  assert.match(errors(`tasks: { a: [${once('x', 'creates: /a')}] }`)[0], 'does not go with "creates"');
});

test('moved_from reaches each item and each task of a use, in every combination', () => {
  assert.equal(moves('tasks: { new: { moved_from: [old, older], for_each: [a b], steps: [x] } }'), [
    'new.a%20b < old.a%20b older.a%20b',
  ]);
  assert.equal(moves('tasks: { new: { moved_from: "old-{{ item }}", for_each: [a], steps: [x] } }'), ['new.a < old-a']);
  assert.equal(moves('tasks: { new: { moved_from: site.a%20b, steps: [x] } }'), ['new < site.a%20b']);
  const spec = {
    'site.yml': 'tasks: { web: { use: ./t.yml, moved_from: www } }',
    't.yml': 'tasks: { a: [x], c: { moved_from: b, steps: [x] } }',
  };
  assert.equal(moves(spec), ['web.a < www.a', 'web.c < www.c web.b www.b b']);
});

test('a task can move into a template or a namespace, and no use takes what another might', () => {
  const template = (old) => `tasks: { main: { moved_from: ${old}, steps: [x] } }`;
  assert.equal(moves(`namespace: n\n${template('main')}`), ['n.main < main']);
  assert.equal(moves({ 'site.yml': 'tasks: { app: { use: ./t.yml } }', 't.yml': template('app') }), [
    'app.main < app.app app',
  ]);
  const twice = { 'site.yml': 'tasks: { a: { use: ./t.yml }, b: { use: ./t.yml } }', 't.yml': template('old') };
  assert.equal(moves(twice), ['a.main < a.old', 'b.main < b.old']);
  const outer = { 'site.yml': 'tasks: { a: { use: ./t.yml }, old: [x] }', 't.yml': template('old') };
  assert.equal(moves(outer), ['a.main < a.old', 'old <']);
});

test('a renamed use knows the ids that its steps had', () => {
  const step = (task) => steps({ 'site.yml': `tasks: { ${task} }`, 't.yml': `tasks: { t: [${once('x')}] }` })[0];
  assert.equal(step('web: { use: ./t.yml, moved_from: www }').formerIds, [step('www: { use: ./t.yml }').id]);
});

const MOVED = '{ moved_from: old, steps: [x] }';
for (const [spec, expected] of [
  [`tasks: { old: [x], new: ${MOVED} }`, '"old", which is still a task'],
  [`tasks: { old: { when: false, steps: [x] }, new: ${MOVED} }`, '"old", which is still a task'],
  [`tasks: { old: ${MOVED} }`, '"old", which is still a task'],
  [`plays: [{ tasks: { old: [x] } }, { tasks: { new: ${MOVED} } }]`, '"old", which is still a task'],
  [`plays: [{ tasks: { new: ${MOVED} } }, { tasks: { old: [x] } }]`, '"old", which is still a task'],
  [`tasks: { a: ${MOVED}, b: ${MOVED} }`, 'two tasks are moved from "old"'],
  ['tasks: { a: { moved_from: .., steps: [x] } }', 'cannot have been the name of a task'],
]) {
  test(`refuses ${spec}`, () => assert.match(shown(problemsOf(() => compileAll(spec))).join('\n'), expected));
}

test.run();
