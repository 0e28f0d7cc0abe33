import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readForInspection } from '../../src/compile/inspect.ts';
import { builtInKinds } from '../../src/kinds/index.ts';
import { assert, checkout, suite } from '../support/index.ts';
import { compile, errors, labels, shown, steps, write } from './compile.ts';

const test = suite('compile: errors');

test('undefined names are found in branches not taken and in .j2 files, all at once', () => {
  const spec = {
    'site.yml': `params: { domain: {} }
tasks:
  t:
    - shell: echo {{ domian }} {{ facts.cpu }} {{ host.adress }}
      when: false
    - file: { path: /a, template: a.j2 }
    - { probe: id, register: who }
    - echo {{ who.rc }} {{ item }} {{ inventory_hostname }} {{ fine | default(1) }}`,
    'a.j2': 'one\n{% if false %}{{ other }}{% endif %}{% include "b.j2" %}',
    'b.j2': '\n\n  {{ deep }}',
  };
  assert.equal(errors(spec), [
    'site.yml:4:22 "domian" is undefined | Did you mean "domain"?',
    'site.yml:4:35 "facts.cpu" is undefined | Did you mean "cpus"?',
    'site.yml:4:51 "host.adress" is undefined | Did you mean "address"?',
    'site.yml:8:15 "who.rc" is undefined | Write exit_code.',
    'site.yml:8:28 "item" is undefined | It is defined only under "for_each" without "each_as".',
    'site.yml:8:39 "inventory_hostname" is undefined | Write host.name, or "dialect: ansible" at the top of the spec.',
    'a.j2:2:18 "other" is undefined | Declare it under "params" or "vars". A value in the inventory is also host.vars.other.',
    'b.j2:3:6 "deep" is undefined | Declare it under "params" or "vars". A value in the inventory is also host.vars.deep.',
  ]);
});

const cases: [name: string, spec: any, expected: RegExp][] = [
  [
    'an unknown kind',
    'tasks:\n  t:\n    - fiel: { path: /a }',
    /^site.yml:3:7 there is no kind of step "fiel" \| Did you mean "file"/,
  ],
  ['an unquoted template', 'vars:\n  x: 1\n  a: {{ x }}\ntasks: {}', /^site.yml:3:\d+ .*"\{\{ x \}\}"/],
  ['a Go template', 'tasks:\n  t:\n    - docker ps --format {{.Names}}', /^site.yml:3:\d+ .*\| .*(raw|unsafe)/],
  ['a command that YAML reads as a map', 'tasks:\n  t:\n    - echo a: b', /^site.yml:3:7 .*quote it/],
  ['an empty file', '', /^site.yml:1:1 site.yml is empty/],
  ['a missing template', 'tasks:\n  t: { use: ./no.yml }', /^site.yml:2:13 .*no.yml/],
  [
    'a missing .j2 file',
    'tasks:\n  t: [{ file: { path: /a, template: no.j2 }, when: false }]',
    /^site.yml:2:37 .*no.j2/,
  ],
  [
    'a file taken for a stock template',
    { 'site.yml': 'tasks: { t: { use: mine } }', 'mine.yml': 'tasks: {}' },
    /For the file, write "\.\/mine.yml"/,
  ],
  ['a computed use', 'tasks: { t: { use: "./{{ facts.arch }}.yml" } }', /"use" cannot hold a \{\{ value \}\}/],
  [
    'a template that uses itself',
    { 'site.yml': 'tasks: { t: { use: ./a.yml } }', 'a.yml': 'tasks: { t: { use: ./a.yml } }' },
    /uses itself: a.yml -> a.yml/,
  ],
  [
    'a hook on a use',
    { 'site.yml': 'tasks: { t: { use: ./a.yml, pre: [x] } }', 'a.yml': 'tasks: {}' },
    /a task with "use" cannot have "pre"/,
  ],
  [
    'an unknown output',
    {
      'site.yml': 'tasks: { a: { use: ./a.yml }, t: ["x {{ outputs.a.ulr }}"] }',
      'a.yml': 'outputs: { url: x }\ntasks: {}',
    },
    /"outputs.a.ulr" is undefined \| Did you mean "url"/,
  ],
  ['a reserved name', 'vars: { host: a }\ntasks: {}', /^site.yml:1:9 "host" is a name that urk itself defines/],
  ['a name defined twice', 'params: { a: {} }\nvars: { a: 1 }\ntasks: {}', /^site.yml:2:9 "a" is a parameter already/],
  [
    'a loop over a number',
    'vars: { n: 1 }\ntasks: { t: [{ shell: x, for_each: "{{ n }}" }] }',
    /^site.yml:2:36 "for_each" needs a list or a map/,
  ],
  [
    'on_drift on a command',
    'tasks: { t: [{ shell: x, rerun: on_drift }] }',
    /^site.yml:1:33 "shell" is a command .* "creates" or "unless"/,
  ],
  ['rerun on a query', 'tasks: { t: [{ probe: x, rerun: never }] }', /"probe" is a query and runs every time/],
  [
    'register on a resource',
    'tasks: { t: [{ file: { path: /a }, register: r }] }',
    /"file" is a resource and has no result/,
  ],
  [
    'a relative creates',
    'tasks: { t: [{ shell: x, creates: done }] }',
    /^site.yml:1:35 "creates" must be an absolute path/,
  ],
  [
    'a computed field of the wrong type',
    'vars: { m: rwx }\ntasks: { t: [{ file: { path: /a, mode: "{{ m }}" } }] }',
    /^site.yml:2:40 mode: expected a mode/,
  ],
  [
    'a computed variable name',
    'vars: { e: { "a b": 1 } }\ntasks: { t: [{ shell: x, env: "{{ e }}" }] }',
    /"a b" cannot be the name of an environment variable/,
  ],
  ['a false assertion', 'vars: { n: 1 }\ntasks: { t: [{ assert: { that: n > 1, message: too few } }] }', /too few/],
  [
    'a wrong field beside an unknown one',
    'tasks: { t: [{ file: { path: a, content: "{{ facts.arch }}" } }] }',
    /path: expected an absolute path/,
  ],
  [
    'a written-out fault under an unknown condition',
    'tasks: { t: [{ file: { path: a }, when: facts.cpus > 1 }] }',
    /path: expected an absolute path/,
  ],
];
for (const [name, spec, expected] of cases) {
  test(`refuses ${name}`, () => {
    const found = errors(spec);
    assert.is(found.length, 1, found.join('\n'));
    assert.match(found[0]!, expected);
  });
}

test('a missing source has a rule of its own, so that lint can be told to expect it', () => {
  const { problems } = readForInspection(
    write('tasks: { t: [{ file: { path: /a, source: build/app.tgz } }] }'),
  ).inspect();
  assert.equal(
    problems.map(({ rule }) => rule),
    ['missing-file'],
  );
});

test('the examples of the language reference are sound', () => {
  const page = readFileSync(join(checkout, 'docs/language.md'), 'utf8');
  const examples = [...page.matchAll(/^```yaml\n(.*?)^```/gms)].map(([, example]) => example!);
  const proxy = 'params: { domain: {} }\noutputs: { url: "https://{{ domain }}" }\ntasks: {}';
  assert.is(examples.length, 8);
  for (const example of examples)
    assert.equal(shown(readForInspection(write({ 'site.yml': example, 'proxy.yml': proxy })).inspect().problems), []);
});

test('templates that multiply without end are refused', () => {
  const uses = (next: string) => `tasks: { t: { for_each: "{{ range(40) | list }}", ${next} } }`;
  const spec = {
    'site.yml': uses('use: ./a.yml'),
    'a.yml': uses('use: ./b.yml'),
    'b.yml': uses('use: ./c.yml'),
    'c.yml': uses('steps: [x]'),
  };
  assert.match(errors(spec)[0]!, 'more than 20,000 tasks in one play');
});

test('too many steps are refused before any of them is compiled', () => {
  const loop = 'for_each: "{{ range(1000) | list }}"';
  const spec = `tasks: { t: { ${loop}, steps: [{ shell: "x {{ item }}", ${loop} }] } }`;
  let compiled = 0;
  const { shell } = Object.fromEntries(builtInKinds) as any;
  const counted = { ...shell, name: 'counted', label: () => String(compiled++) };
  assert.match(
    errors(spec.replace('shell', 'counted'), { kinds: [counted] })[0]!,
    'more than 50,000 steps in one play',
  );
  assert.is(compiled, 0);
  assert.is(compile(spec.replace('shell:', 'when: false, shell:')).tasks.length, 1000);
});

test('a fault in a loop is reported once', () => {
  assert.is(errors('tasks: { t: [{ shell: "x {{ item.no }}", for_each: [{}, {}, {}] }] }').length, 1);
});

test('what a fact may still skip is no error before connecting', () => {
  const spec = `
vars: { nothing: null }
tasks:
  a: [{ assert: { that: false }, when: facts.arch == 'arm' }]
  b: { when: facts.arch == 'arm', for_each: "{{ nothing.list }}", steps: ["x {{ nothing }}"] }
  c: { when: facts.arch == 'arm', steps: ["x {{ nothing }}"], after: d }
  d: { when: facts.arch != 'arm', steps: [y], after: c }`;
  assert.equal(
    steps(spec, { connected: false }).map((step) => step.type),
    ['deferred', 'deferred', 'deferred'],
  );
  assert.equal(labels(spec), ['y']);
});

test('an assertion about the host fails on the host, and is no fault of the spec', () => {
  const [step] = steps(`tasks: { t: [{ assert: { that: facts.cpus > 4 } }] }`);
  assert.is(step.work.assertion, true);
});

test('inspecting goes on after schema errors, and into what the defaults switch off', () => {
  const file = write({
    'site.yml': `params: { wanted: { default: false }, spare: {}, needed: { required: true } }
tasks:
  a: { stpes: [x] }
  b: { when: wanted, after: nowhere, steps: [{ file: { path: /a, template: a.j2 } }] }
  c: [{ file: { path: /c, content: one } }, { file: { path: /c, content: two } }]
  d: { watch: path:/none, steps: ["echo {{ needed }}"] }`,
    'a.j2': '{{ nope }}',
  });
  const { shells, inspect } = readForInspection(file);
  const { problems, unused, files } = inspect();
  assert.equal(
    problems.map(({ rule }) => rule),
    ['unknown-key', 'unknown-task', 'conflict', 'unknown-identity', 'undefined-name'],
    shown(problems).join('\n'),
  );
  assert.equal(
    unused.map(({ name }) => name),
    ['spare'],
  );
  assert.equal(
    files.map((path) => basename(path)),
    ['site.yml', 'a.j2'],
  );
  assert.equal(
    shells.map(({ value }) => value),
    ['echo {{ needed }}'],
  );
});

test.run();
