import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { required, text } from '../../src/kinds/fields/index.ts';
import { defineKind } from '../../src/kinds/fields/kind.ts';
import { assert, run, suite, tempDir } from '../support/index.ts';
import { errors, hashes, labels, names, set, steps } from './compile.ts';

const test = suite("compile: a spec's own kinds");
const kinds = `kinds:
  marker:
    params: { path: { type: string, required: true }, size: { default: 1, minimum: 1 } }
    identity: "{{ path }}"
    check: |
      test -f {{ path }}
      true
    apply: head -c {{ size }} /dev/zero > {{ path }}
`;

test('check and apply are real shell in which values stay text', async () => {
  const path = join(tempDir(), `a $(b) 'c'; d`);
  const [step] = steps(`${kinds}params: { p: {} }\ntasks: { t: [{ marker: "{{ p }}" }] }`, {
    inputs: set({ p: path }),
  });
  assert.equal(
    [step.nature, step.label, step.claims, step.work.isolate],
    ['resource', `marker ${path}`, [{ identity: `marker:${path}` }], 'all'],
  );
  assert.is((await run('sh', ['-c', step.work.check])).exitCode, 1);
  await run('sh', ['-ec', step.work.action]);
  assert.ok(existsSync(path));
  assert.is((await run('sh', ['-c', step.work.check])).exitCode, 0);
});

test('without a check it is a command, and it sees the names of its file', () => {
  const spec = `
vars: { greeting: hello }
kinds: { greet: { params: { who: {} }, label: "{{ greeting }} {{ who }} on {{ facts.hostname }}", apply: "echo {{ who }}" } }
tasks: { t: [{ greet: { who: you }, register: r }] }`;
  const [step] = steps(spec);
  assert.equal([step.nature, step.label], ['command', 'hello you on one']);
});

test('its parameters are validated', () => {
  assert.match(
    errors(`${kinds}tasks: { t: [{ marker: { path: /a, sise: 1 } }] }`)[0]!,
    /^site.yml:9:36 .*Did you mean "size"/,
  );
  assert.match(errors(`${kinds}tasks: { t: [{ marker: { size: 1 } }] }`)[0]!, 'needs "path"');
  assert.equal(errors(`${kinds}tasks: { t: [{ marker: { path: /a, size: 0 } }] }`), [
    'site.yml:9:42 the parameter "size" must be at least 1',
  ]);
});

test('one identity with different parameters is a conflict', () => {
  assert.is(steps(`${kinds}tasks: { a: [{ marker: /a }], b: [{ marker: { path: /a, size: 1 } }] }`).length, 2);
  assert.match(
    errors(`${kinds}tasks: { a: [{ marker: /a }], b: [{ marker: { path: /a, size: 2 } }] }`)[0]!,
    'marker:/a: they differ in "size"',
  );
});

test('its identity orders tasks, also while another parameter is unknown', () => {
  const spec = `${kinds}tasks: { a: { watch: marker:/a, steps: [x] }, b: [{ marker: { path: /a, size: "{{ facts.cpus }}" } }] }`;
  assert.equal(names(spec, { connected: false }), ['b', 'a']);
});

test('its hash covers the rendered apply and nothing else', () => {
  const hashOf = (definition: string, size = 1) =>
    hashes(`${definition}tasks: { t: [{ marker: { path: /a, size: ${size} } }] }`)[0];
  assert.is(hashOf(kinds.replace('test -f', 'test -s').replace('identity:', 'label:')), hashOf(kinds));
  assert.is.not(hashOf(kinds.replace('zero', 'urandom')), hashOf(kinds));
  assert.is.not(hashOf(kinds, 2), hashOf(kinds));
});

test('it can come from another file, and reaches the templates that a file uses but not its user', () => {
  const files = { 'lib/kinds.yml': kinds, 't.yml': 'tasks: { t: [{ marker: /a }] }' };
  assert.equal(
    labels({ ...files, 'site.yml': 'kinds: { marker: { use: ./lib/kinds.yml } }\ntasks: { u: { use: ./t.yml } }' }),
    ['marker /a'],
  );
  assert.match(
    errors({ ...files, 'site.yml': 'tasks: { u: { use: ./lib/kinds.yml }, t: [{ marker: /a }] }' })[0]!,
    'no kind of step "marker"',
  );
  assert.match(
    errors({ ...files, 'site.yml': 'kinds: { makrer: { use: ./lib/kinds.yml } }' })[0]!,
    'Did you mean "marker"?',
  );
  assert.match(errors('kinds: { a: { use: ./site.yml } }')[0]!, 'defined in none');
  assert.match(errors('kinds: { file: { apply: x } }')[0]!, 'there is a kind "file" already');
});

test('a program adds a kind that says itself what conflicts', () => {
  const queue = defineKind({
    name: 'queue',
    description: '',
    example: '',
    fields: { name: required(text('')), size: text('') },
    nature: () => 'resource',
    label: ({ name }) => `queue ${name}`,
    claims: ({ name, size }) => [{ identity: `queue:${name}`, attributes: { size } }],
    conflict: (first, second) => (Number(first.size) === Number(second.size) ? undefined : 'sizes differ'),
    work: () => ({ check: 'true', action: 'true' }),
  });
  const spec = (size: string) =>
    `tasks: { t: [{ queue: { name: a, size: 1 } }, { queue: { name: a, size: ${size} } }] }`;
  assert.equal(labels(spec('1.0'), { kinds: [queue] }), ['queue a', 'queue a']);
  assert.match(errors(spec('2'), { kinds: [queue] })[0]!, 'queue:a: sizes differ');
});

test.run();
