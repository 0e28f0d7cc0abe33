import { assert, suite } from '../support/index.ts';
import { compile, errors, names, steps, walk } from './compile.ts';

const test = suite('compile: handlers');

const notified = (spec, context?) => steps(spec, context).flatMap((step) => step.notify ?? []);
const service = 'tasks: { reload: { handler: true, steps: [x] }, config: [{ shell: y, notify: reload }] }';

test('handlers come last, in written order, but after a handler that notifies them', () => {
  const spec = `tasks:
  one: { handler: true, steps: [x] }
  two: { handler: true, steps: [x] }
  work: [{ shell: x, notify: [three, two] }]
  three: { handler: true, steps: [{ shell: x, notify: one }] }
  plain: { handler: false, steps: [x] }`;
  assert.equal(names(spec), ['work', 'plain', 'two', 'three', 'one']);
});

test('notify and handler are not hashed', () => {
  const [work, handler] = steps('tasks: { a: [{ shell: x, notify: b }], b: { handler: true, steps: [x] } }');
  assert.equal([work.hash, handler.hash], Array(2).fill(steps('tasks: { a: [x] }')[0].hash));
});

test('a name is found in its own template, then outward, then in any other', () => {
  const site = (tasks) => ({
    'site.yml': `namespace: n\ntasks: { ${tasks} }`,
    's.yml': service,
    'i.yml': 'tasks: { t: [{ shell: x, notify: outer }] }',
  });
  assert.equal(notified(site('a: { use: ./s.yml }, b: { use: ./s.yml }')), ['n.a.reload', 'n.b.reload']);
  assert.equal(notified(site('i: { use: ./i.yml }, outer: { handler: true, steps: [x] }')), ['n.outer']);
  assert.equal(notified(site('t: [{ shell: x, notify: [reload, a.reload] }], a: { use: ./s.yml }')), [
    'n.a.reload',
    'n.a.reload',
  ]);
  assert.match(
    errors(site('t: [{ shell: x, notify: reload }], a: { use: ./s.yml }, b: { use: ./s.yml }'))[0],
    'several templates have a handler "reload" | Write one of "n.a.reload", "n.b.reload".',
  );
});

test('a looped handler is notified whole or by item, and a handler may be a use', () => {
  const spec = {
    'site.yml': `tasks:
  t: [{ shell: x, notify: "h.{{ item }}", for_each: [b] }, { shell: y, notify: h }, { shell: z, notify: u }]
  h: { handler: true, for_each: [a, b], steps: [x] }
  u: { handler: true, use: ./u.yml }`,
    'u.yml': 'tasks: { one: [x], two: { after: one, steps: [x] } }',
  };
  assert.equal(notified(spec), ['h.b', 'h.a', 'h.b', 'u.one', 'u.two']);
});

test('a skipped handler is still notified, also inside a skipped use', () => {
  const spec = {
    'site.yml': `tasks:
  t: [{ shell: x, notify: [h, a.reload] }]
  h: { handler: true, when: false, steps: [x] }
  a: { use: ./s.yml, when: false }`,
    's.yml': service,
  };
  assert.equal([notified(spec), names(spec)], [['h', 'a.reload'], ['t']]);
});

test('a step that waits for a result notifies too, also a handler that the result names', () => {
  const play = compile(`tasks:
  t: [{ probe: echo h, register: r }, { shell: "x {{ r.stdout }}", notify: h }, { shell: y, notify: "{{ r.stdout }}" }]
  h: { handler: true, steps: [x] }`);
  assert.equal([play.tasks[0].steps[1].notify, play.tasks[0].steps[1].results], [['h'], ['r']]);
  assert.equal(
    walk(play).map((step) => step.notify),
    [undefined, ['h'], ['h'], undefined],
  );
});

test('the edges of a use pass its handlers by', () => {
  const { tasks } = compile({
    'site.yml':
      'tasks: { z: { watch: a, steps: [x] }, a: { use: ./s.yml, watch: first, before: last }, first: [x], last: [x] }',
    's.yml': service,
  });
  assert.equal(
    tasks.map(({ name, watches }) => `${name} ${watches.tasks}`),
    ['first ', 'a.config first', 'z a.config', 'last ', 'a.reload '],
  );
});

test("a handler's resource contradicts nothing", () => {
  const spec =
    'tasks: { t: [service: { name: a, state: running }], h: { handler: true, steps: [service: { name: a, state: stopped }] } }';
  assert.equal(
    steps(spec)[1].touches.map(({ identity }) => identity),
    ['service:a'],
  );
});

test('flush is a query, and false leaves it out', () => {
  assert.equal(
    steps('tasks: { t: [flush: true, flush: false] }').map(({ flush, nature }) => [flush, nature]),
    [[true, 'query']],
  );
});

const HANDLER = 'reload: { handler: true, steps: [{ shell: x, register: r }] }';
for (const [tasks, expected] of [
  [`t: [{ shell: x, notify: relod }], ${HANDLER}`, 'there is no handler "relod" in this play | Did you mean "reload"?'],
  [`t: [{ shell: x, notify: relod, when: facts.cpus > 99 }], ${HANDLER}`, 'there is no handler "relod"'],
  ['t: [{ shell: x, notify: u }], u: [x]', '"u" is notified, but is no handler'],
  ['t: [{ shell: x, notify: u }], u: { when: false, steps: [x] }', '"u" is notified, but is no handler'],
  [`t: [{ probe: x, notify: reload }], ${HANDLER}`, 'so it cannot "notify"'],
  [`t: { after: reload, steps: [x] }, ${HANDLER}`, '"t" cannot wait for the handler "reload" (after reload)'],
  [`t: ['x {{ r.stdout }}'], ${HANDLER}`, '"t" cannot wait for the handler "reload" (uses the result "r")'],
  ['t: [x], h: { handler: true, before: t, steps: [x] }', '"t" cannot wait for the handler "h"'],
  ['h: { handler: true, steps: [{ shell: x, notify: h }] }', 'in a cycle: h -> h'],
  ['h: { handler: true, steps: [flush: true] }', 'handlers cannot be flushed from a handler'],
  ['t: { steps: [x], post: [flush: true] }', 'handlers cannot be flushed from "post"'],
  ['t: { steps: [x], notify: h }', 'This goes on a step.'],
]) {
  test(`refuses ${tasks}`, () => assert.match(errors(`tasks: { ${tasks} }`).join('\n'), expected));
}

test.run();
