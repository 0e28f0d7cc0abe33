import { assert, suite } from '../support/index.ts';
import { compile, compileAll, errors, host, names, warnings } from './compile.ts';

const test = suite('compile: watches');

const watcher = (name) => `w: { watch: "${name}", steps: [x] }`;

test('a watcher comes after all that its watch covers', () => {
  for (const [watched, step] of [
    ['path:/etc/d/', '{ file: { path: /etc/d/sub/a, content: x } }'],
    ['path:/etc/d', '{ line: { path: /etc/d/a, line: x } }'],
    ['path:/etc/d/a', '{ file: { path: /etc/d/a, content: x }, rerun: on_change }'],
  ]) {
    const spec = `tasks: { ${watcher(watched)}, other: [file: /etc/dd], t: [${step}] }`;
    assert.equal([names(spec), warnings(spec)], [['other', 't', 'w'], []], step);
  }
});

test('what a folder covers gives way to a written edge', () => {
  assert.equal(names(`tasks: { t: { after: w, steps: [file: /etc/d/a] }, ${watcher('path:/etc/d')} }`), ['w', 't']);
});

test('a watch reaches the tasks and identities of earlier plays', () => {
  const spec = `plays:
  - tasks: { config: { for_each: [a, b], steps: [file: "/etc/{{ item }}"] } }
  - tasks: { w: { watch: [config, "path:/etc/a"], after: config.a, steps: [x] } }`;
  assert.equal(compileAll(spec)[1].tasks[0].watches, { tasks: ['config.a', 'config.b'], identities: ['path:/etc/a'] });
  assert.equal(warnings(spec), []);
  const elsewhere = warnings(spec, { earlierPlays: [] });
  assert.match(elsewhere[0], '"config" belongs to an earlier play that leaves some of these hosts out');
  assert.match(elsewhere[1], 'nothing declares path:/etc/a');
});

test('a play is compiled again if facts shape the earlier one that it watches', () => {
  const spec = (list) => `plays: [{ tasks: { a: { for_each: ${list}, steps: [x] } } }, { tasks: { ${watcher('a')} } }]`;
  const offline = { connected: false, host: host() };
  assert.is(compileAll(spec('[one]'), offline)[1].usesFacts, false);
  assert.is(compileAll(spec('"{{ facts.addresses }}"'), offline)[1].usesFacts, true);
  assert.equal(compileAll(spec('"{{ facts.addresses }}"'))[1].tasks[0].watches.tasks, ['a.192.0.2.1']);
});

test('a skipped task keeps its watches, also inside a skipped use or loop', () => {
  const { skipped } = compile({
    'site.yml': `tasks:
  config: [x]
  a: { when: false, watch: config, for_each: [one], steps: [x] }
  b: { when: false, use: ./t.yml }
  c: { when: false, watch: "{{ [].broken }}", steps: [x] }`,
    't.yml': `tasks: { ${watcher('path:/etc//a')} }`,
  });
  assert.equal(
    skipped.map(({ name, watches }) => [name, ...watches.tasks, ...watches.identities].join(' ')),
    ['a', 'b', 'c', 'a.one config', 'b.w path:/etc/a'],
  );
});

const PROBE = '{ probe: x, register: r }';
for (const [tasks, expected] of [
  [`t: [file: /etc/app.conf], ${watcher('path:/etc/app.cnof')}`, 'Did you mean "path:/etc/app.conf"?'],
  [`t: [touch /etc/app.conf], ${watcher('path:/etc/app.conf')}`, 'Watch the task that changes it.'],
  [`t: [{ file: /etc/a, delegate: other }], ${watcher('path:/etc/a')}`, 'nothing declares path:/etc/a'],
  [`t: [${PROBE}, file: "/etc/d/{{ r.stdout }}.conf"], ${watcher('path:/etc/d/a.cnof')}`, 'nothing declares'],
  [`t: [${PROBE}], w: { when: r.stdout, watch: "service:ngnix", steps: [x] }`, 'nothing declares service:ngnix'],
  [`t: [${PROBE}, { shell: x, rerun: always }], ${watcher('t')}`, '"t" never counts as changed'],
  [`t: [{ file: /etc/a, rerun: always }], ${watcher('path:/etc/a')}`, 'only steps with "rerun: always"'],
  ['t: [x], w: { watch: t, steps: [{ shell: x, rerun: never }] }', 'its "watch" reruns nothing'],
]) {
  test(`warns of ${tasks}`, () => {
    for (const connected of [false, true])
      assert.match(warnings(`tasks: { ${tasks} }`, { connected }).join('\n'), expected);
  });
}

test('a watch that may fire on another day, or once a value is known, gets no warning', () => {
  for (const task of [
    '[{ file: /etc/d/a.conf, when: false }]',
    '{ when: false, steps: [file: /etc/d/a.conf] }',
    `[${PROBE}, file: "/etc/d/{{ r.stdout }}.conf"]`,
    `[${PROBE}, { file: "{{ item }}", for_each: "{{ r.stdout_lines }}" }]`,
  ]) {
    assert.equal(warnings(`tasks: { t: ${task}, ${watcher('path:/etc/d/a.conf')} }`), [], task);
  }
  assert.equal(warnings(`tasks: { t: [${PROBE}, file: "/etc/d/{{ r.stdout }}"], ${watcher('path:/etc/d')} }`), []);
});

test('a watch on a mistyped task is refused before connecting, also under a when on a result', () => {
  const spec = `tasks: { config: [${PROBE}], w: { when: r.stdout, watch: confg, steps: [x] } }`;
  assert.match(errors(spec)[0], 'there is no task "confg" in this play | Did you mean "config"?');
});

test.run();
