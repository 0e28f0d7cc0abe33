import { dirname, join } from 'node:path';
import { loadPlaybook } from '../../src/compile/playbook.ts';
import { assert, suite } from '../support/index.ts';
import { compile, errors, labels, problemsOf, set, shown, values, write } from './compile.ts';

const test = suite('compile: parameters and settings');
const settings = (spec: string, inputs = new Map()) => loadPlaybook(write(spec)).plays[0]!.settings(inputs);

test('later wins: default, from, inventory, command line', () => {
  const spec = `
params: { a: { default: d }, b: { default: d }, c: { default: d }, e: { default: d } }
tasks: { t: ["echo {{ a }} {{ b }} {{ c }} {{ e }}"] }`;
  const context = {
    fallbacks: set({ b: 'f', c: 'f', e: 'f' }),
    vars: values('{ c: i, e: i }'),
    inputs: set({ e: 's' }),
  };
  assert.equal(labels(spec, context), ['echo d f i s']);
});

test('every violation is reported at once, with the places of value and declaration', () => {
  const spec = `params:
  domain: { type: string, required: true }
  workers: { default: 4, minimum: 1 }
  port: { type: integer, default: 80 }
tasks: { t: ["echo {{ workers }}"] }`;
  const context = { connected: false, vars: values('workers: 0'), inputs: set({ port: 'http', domian: 'x' }) };
  const problems = problemsOf(() => compile(spec, context));
  assert.equal(shown(problems), [
    'the playbook has no parameter "domian" (from --set) | Did you mean "domain"?',
    'site.yml:2:3 the parameter "domain" is required | Give it with --set domain=VALUE, in a --values file, or in the inventory.',
    'site.yml:4:3 the parameter "port" (from --set) must be a whole number, not text',
    'values.yml:1:10 the parameter "workers" (from values.yml) must be at least 1',
  ]);
  assert.is(problems[3].related[0].place.line, 3);
});

test('a values file may hold other names, but one that looks like a typo gets a warning', () => {
  const { warnings } = compile('params: { workers: {} }\ntasks: {}', {
    inputs: values('{ wrokers: 1, unrelated: 2 }', 'data'),
  });
  assert.equal(shown(warnings), [
    'values.yml:1:12 the playbook has no parameter "wrokers" (from values.yml) | Did you mean "workers"?',
  ]);
});

test('a wrong "with" is found even in a task that is skipped', () => {
  const spec = {
    'site.yml': 'tasks:\n  u: { use: ./t.yml, when: false, with: { domian: a } }',
    't.yml': 'params: { domain: { required: true } }\ntasks: {}',
  };
  assert.equal(errors(spec), [
    'site.yml:2:3 ./t.yml needs the parameter "domain" | Give it under "with".',
    'site.yml:2:43 ./t.yml has no parameter "domian" | Did you mean "domain"?',
  ]);
});

test('a template checks its parameters whether it uses them or not', () => {
  const spec = {
    'site.yml': 'tasks:\n  u: { use: ./t.yml, with: { port: 0 } }',
    't.yml': 'params: { port: { type: integer, minimum: 1 } }\ntasks: {}',
  };
  assert.equal(errors(spec), ['site.yml:2:36 the parameter "port" must be at least 1']);
});

test('a parameter with no value is undefined, and the error says what to do', () => {
  assert.equal(labels('params: { a: {} }\ntasks: { t: ["echo {{ a is defined }}"] }'), ['echo false']);
  assert.match(errors('params: { a: {} }\ntasks: { t: ["echo {{ a }}"] }')[0]!, /^site.yml:2:23 .*needs "default"/);
});

test('the playbook describes its parameters', () => {
  const file = write(`params:
  version: { default: 1.10, description: Which }
  token: { type: string, required: true, secret: true, from: { file: token.txt } }
plays: [{ params: { level: { enum: [a, b] } }, tasks: {} }]`);
  const [version, token, level] = loadPlaybook(file).params;
  assert.equal([version!.default, version!.description, version!.required], ['1.10', 'Which', false]);
  assert.equal(
    [token!.type, token!.required, token!.secret, token!.from!.file],
    ['string', true, true, join(dirname(file), 'token.txt')],
  );
  assert.equal(level!.choices, ['a', 'b']);
});

test('settings may use parameters', () => {
  const spec = `
params: { target: { required: true }, most: {} }
hosts: ["{{ target }}", db]
sudo: no
serial: [1, 25%]
max_failures: "{{ most | default(0) }}"
tasks: {}`;
  assert.equal(settings(spec, set({ target: 'web' })), {
    hosts: ['web', 'db'],
    sudo: false,
    serial: [
      { value: 1, percent: false },
      { value: 25, percent: true },
    ],
    maxFailures: { value: 0, percent: false },
  });
  assert.equal(settings('tasks: {}'), { hosts: undefined, sudo: true, serial: [], maxFailures: undefined });
  assert.throws(() => settings(spec), 'the parameter "target" is required');
});

test('settings cannot use a host, or an impossible amount', () => {
  assert.throws(() => settings('hosts: "{{ host.name }}"\ntasks: {}'), 'not known before hosts are chosen');
  assert.throws(() => settings('serial: 0%\ntasks: {}'), '"serial" must be a count of at least 1');
  assert.throws(() => settings('serial: 101%\ntasks: {}'), '"serial" must be');
});

test.run();
