import { defineKind } from '../../src/kinds/fields/kind.ts';
import { fields } from '../../src/library/fields.ts';
import { assert, suite } from '../support/index.ts';
import { compile, errors, problemsOf, shown, steps, values, walk, warnings } from './compile.ts';

const test = suite("compile: what is checked at a task's turn");

/** The probe prints `role`. Without facts, the compile before connecting is the one that runs. */
function run(tasks, role, { head = '', files = {}, ...context }: any = {}) {
  const site = `${head}\nvars: { app: { sites: [a] } }\ntasks: { role: [{ probe: role, register: role }], ${tasks} }`;
  const play = compile({ 'site.yml': site, ...files }, { connected: false, ...context });
  const outputs = { [play.tasks[0].steps[0].label]: role };
  return walk(play, outputs)
    .slice(1)
    .map(({ label }) => label);
}
const WEB = "when: role.stdout == 'web'";
const files = {
  't.yml': 'params: { port: { type: integer } }\ntasks: { t: [x] }',
  'needs.yml': 'requires: [{ that: false, message: too small }]\ntasks: { t: [x] }',
  'loop.yml': 'tasks: { t: { for_each: "{{ {}.site }}", steps: [x] } }',
};

for (const [task, expected] of [
  [`${WEB}, for_each: "{{ app.site }}", steps: [x]`, 'site'],
  [`when: "role.stdout == 'web' and item", for_each: "{{ app.site }}", steps: [x]`, 'site'],
  [`${WEB}, for_each: "{{ app.site }}", use: ./t.yml`, 'site'],
  [`${WEB}, use: ./loop.yml`, 'site'],
  [`${WEB}, after: "{{ app.task }}", steps: [x]`, 'task'],
  [`${WEB}, after: rol, steps: [x]`, 'there is no task "rol"'],
  [`${WEB}, before: rol, for_each: [a, b], use: ./t.yml`, 'there is no task "rol"'],
  [`${WEB}, tags: "{{ app.tag }}", steps: [x]`, 'tag'],
  [`${WEB}, use: ./t.yml, with: { port: "{{ app.sites }}" }`, 'the parameter "port"'],
]) {
  test(`a fault counts once the task exists: ${task}`, () => {
    for (const connected of [false, true]) {
      assert.equal(run(`t: { ${task} }`, 'db', { files, connected }), []);
      assert.match(shown(problemsOf(() => run(`t: { ${task} }`, 'web', { files, connected })))[0], expected);
    }
    assert.match(run(`t: { ${task} }`, undefined, { files })[0], 'pending');
  });
}

test('an unknown task under a when on a result is warned of beforehand', () => {
  const spec = `tasks: { role: [{ probe: x, register: role }], t: { ${WEB}, after: rol, steps: [x] } }`;
  assert.match(
    warnings(spec)[0],
    'no task "rol" in this play, so "t" fails if its "when" holds | Did you mean "role"?',
  );
});

test('a faulty loop is selected by its tags', () => {
  const spec = `tasks: { role: [{ probe: x, register: role }], t: { ${WEB}, tags: web, for_each: "{{ {}.site }}", steps: [x] } }`;
  assert.equal(compile(spec).tasks[1].tags, ['web']);
});

test('a when on the item alone excuses no faulty list', () => {
  assert.match(errors('tasks: { t: { when: item.on, for_each: "{{ {}.site }}", steps: [x] } }')[0], 'site');
});

test('a requirement that is tested only at its turn warns', () => {
  const found: any[] = [];
  const context = { files, warn: (problem) => found.push(problem.message) };
  assert.equal([run(`t: { ${WEB}, use: ./needs.yml }`, 'db', context), found], [[], []]);
  assert.equal([run(`t: { ${WEB}, use: ./needs.yml }`, 'web', context), found], [['x'], ['too small']]);
});

test('a cycle counts once both its tasks exist', () => {
  const tasks = `a: { when: "'a' in role.stdout", after: b, steps: [x] }, b: { when: "'b' in role.stdout", after: a, steps: [y] }`;
  assert.equal([run(tasks, 'a'), run(tasks, 'b')], [['x'], ['y']]);
  assert.match(shown(problemsOf(() => run(tasks, 'ab')))[0], 'in a cycle: a -> b -> a');
});

test('the tasks that exist of a cycle keep their order', () => {
  const task = (name, after, when = 'true') => `${name}: { when: "${when}", after: ${after}, steps: [${name}] }`;
  const tasks = [
    task('a', 'b', "'a' in role.stdout"),
    task('b', 'c'),
    task('c', 'd', "'c' in role.stdout"),
    'd: { after: a, steps: [d] }',
  ];
  const ring = [task('x', 'y'), task('y', 'z', "role.stdout == 'y'"), task('z', 'x', "role.stdout == 'z'")];
  assert.equal(
    [run(ring.join(', '), 'y'), run(ring.join(', '), 'z')],
    [
      ['y', 'x'],
      ['x', 'z'],
    ],
  );
  assert.match(shown(problemsOf(() => run(tasks.join(', '), 'ac')))[0], 'in a cycle');
});

const PURGE = 'directory: { path: /etc/d, purge: true }';

test('a purge above the result that names a path in it is refused', () => {
  const spec = (path) => `tasks: { t: [${PURGE}, directory: /etc/d/own, { probe: x, register: r }, file: "${path}"] }`;
  assert.match(errors(spec('/etc/d/{{ r.stdout }}.conf'))[0], 'Move the purge below the step that registers "r".');
  for (const path of ['/etc/d/own/{{ r.stdout }}', '/etc/dd/{{ r.stdout }}'])
    assert.is(steps(spec(path))[0].type, 'command');
});

test('such a purge runs if the path is removed, or a result above it skips the task', () => {
  const late = (fields) => `{ probe: x, register: r }, file: { path: "/etc/d/{{ r.stdout }}", ${fields} }`;
  assert.is(steps(`tasks: { t: [${PURGE}, ${late('state: absent')}] }`)[0].type, 'command');
  const tasks = `p: [${PURGE}], t: { ${WEB}, steps: [${late('content: x')}] }`;
  assert.equal(run(tasks, 'db'), ['directory /etc/d']);
  assert.match(shown(problemsOf(() => run(tasks, 'web')))[0], 'Move the purge below');
  assert.match(run(tasks, undefined)[0], 'pending');
});

test('a path that turns out to lie in a purged folder warns, and so does one of another play', () => {
  const found: any[] = [];
  const spec = `tasks: { t: [${PURGE}, { probe: x, register: r }, file: "{{ r.stdout }}"] }`;
  const play = compile(spec, { warn: (problem) => found.push(problem.rule) });
  walk(play, { [play.tasks[0].steps[1].label]: '/etc/d/a' });
  assert.equal(found, ['purged-path']);
  const plays = `plays: [{ tasks: { a: [file: /etc/d/a] } }, { tasks: { b: [${PURGE}] } }]`;
  assert.match(warnings(plays)[0], 'this purge removes path:/etc/d/a, which another play manages');
});

const wary = defineKind({
  name: 'wary',
  description: '',
  example: '',
  fields: { path: fields.text('') },
  shorthand: 'path',
  nature: () => 'command',
  label: () => 'wary',
  work({ path }, context) {
    context.warn({ rule: 'wary', message: `mind ${path}, ended by ${context.emptyEnd('path')}`, field: 'path' });
    return { action: ':' };
  },
});

test("a kind's warning comes when the step is sure to run, and holds no secret", () => {
  const found: any[] = [];
  const context = { kinds: [wary], warn: (problem) => found.push(problem.message) };
  run(`t: [{ wary: a, ${WEB} }, { wary: b, when: role.stdout == 'db' }]`, 'web', context);
  assert.equal(found, ['mind a, ended by undefined']);
  const vars = values('key: hunter2hunter2', 'data', ['key']);
  const play = compile('params: { key: {} }\ntasks: { t: [wary: "{{ key | upper }}"] }', { kinds: [wary], vars });
  assert.equal(
    play.warnings.map(({ message }) => /hunter/i.test(message)),
    [false],
  );
});

test('a kind can tell which expression left the end of a path empty', () => {
  const endOf = (path) => {
    const spec = `vars: { e: '', n: bob, home: '/home/{{ e }}' }\ntasks: { t: [wary: "${path}"] }`;
    return compile(spec, { kinds: [wary] }).warnings[0].message.split('ended by ')[1];
  };
  for (const path of ['/home/{{ e }}', '/home/{{ e }}/', '{{ home }}', '{{ home }}/'])
    assert.is(endOf(path), '{{ e }}', path);
  for (const path of ['/home/', '/home/{{ n }}/', '/home/a{{ e }}', '{{ e }}/home'])
    assert.is(endOf(path), 'undefined', path);
});

test('an empty folder in a path warns, and so does an empty start behind a variable, if the path is removed', () => {
  const spec = (step) =>
    `vars: { e: '', dir: /srv/, ssh: '/home/{{ e }}/.ssh', etc: '{{ e }}/etc' }\ntasks: { t: [${step}] }`;
  assert.match(warnings(spec('directory: "{{ ssh }}"'))[0], '{{ e }} is empty, so this path lacks a folder');
  assert.equal(warnings(spec('directory: "{{ dir }}/a{{ e }}/b", directory: "{{ etc }}"')), []);
  assert.match(warnings(spec('directory: { path: "{{ etc }}", state: absent }'))[0], 'would start at /');
  assert.match(errors(spec('directory: { path: "{{ e }}/etc", state: absent }'))[0], 'would start at /');
});

test('a fault inside a template or a loop leads to its use and its item', () => {
  const related = (template, tasks) =>
    problemsOf(() =>
      compile({ 'site.yml': `tasks:\n  ${tasks}`, 't.yml': `params: { site: {} }\n${template}` }),
    )[0].related.map(({ message }) => message);
  const uses = 'good: { use: ./t.yml, with: { site: { port: [1] } } }\n  bad: { use: ./t.yml, with: { site: {} } }';
  for (const template of [
    'tasks: { t: ["x {{ site.port }}"] }',
    'tasks: { t: { when: site.port, steps: [x] } }',
    'tasks: { t: { for_each: "{{ site.port }}", steps: [x] } }',
    'requires: [{ that: site.port, message: no }]\ntasks: { t: [x] }',
  ]) {
    assert.equal(related(template, uses), ['in the template that "bad" uses'], template);
  }
  assert.equal(
    related('outputs: { port: "{{ site.port }}" }\ntasks: { t: [x] }', `${uses}\n  t: ["x {{ outputs.bad.port }}"]`),
    ['in the template that "bad" uses'],
  );
  assert.equal(related('', 't: { for_each: [{ name: a }], steps: ["x {{ item.port }}"] }'), ['in the task "t.a"']);
});

test.run();
