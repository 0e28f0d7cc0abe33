import { loadPlaybook } from '../../src/compile/playbook.ts';
import { byUrk } from '../render/ansibles.ts';
import { assert, suite } from '../support/index.ts';
import {
  compile,
  errors,
  facts,
  host,
  labels,
  names,
  problemsOf,
  set,
  shown,
  values,
  warnings,
  write,
} from './compile.ts';

const test = suite('compile: dialects');
const echo = (text: string) => `[{ shell: 'true', name: ${JSON.stringify(text)} }]`;
const ansible = (body: string) => `dialect: ansible\n${body}`;
const withVars = (yaml: string) => ({ host: host('web1', { facts, vars: values(yaml) }) });

/** The file under the current Ansible and under the older one. */
function both(text: string, vars = '{}'): (string | undefined)[] {
  return ['ansible', 'ansible-2.18'].map((dialect) => byUrk(dialect, { text, vars }).text);
}

test('values print as in Python', () => {
  const vars = '{ a: on, b: 0644, c: 1.10, d: ~, e: 1_000, f: 1e3 }';
  const text = "{{ a }} {{ b }} {{ c }} <{{ d }}> {{ [a, d, e, f] }} {{ 'x' ~ d }} {{ [a, b] | to_json }}";
  assert.equal(both(text, vars), Array(2).fill("True 420 1.1 <> [True, None, 1000, '1e3'] xNone [true, 420]"));
});

test('comment trims a line that ends in the decoration', () =>
  assert.is(both("{{ '' | comment | comment }}")[0], '#\n# #\n# #\n# #\n#'));

test('the two Ansibles differ', () => {
  const vars = "{ n: '{{ 5 + 1 }}', l: '[{{ 1 }}]', m: { good: 1, bad: '{{ nope }}' }, o: 'a{{ omit }}' }";
  assert.equal(both('{{ n * 2 }} {{ l | length }} {{ m is defined }}', vars), ['12 3 True', '66 1 False']);
  assert.equal(both("{{ {'a': 1} | dictsort }} {{ none | bool }}."), ["[['a', 1]] False.", "[('a', 1)] ."]);
  assert.equal(both('{% if false %}x{% endif %}\n'), ['', '\n']);
  assert.equal(both('{{ 1 }}\n'), ['1', '1\n']);
  assert.equal(both('{{ o }}', vars), ['a', undefined]);
});

test('backslashes are kept in a variable, and read in a file', () => {
  const vars = String.raw`v: '{{ "a\nb" }}'`;
  assert.is(both(String.raw`{{ v }} {{ "a\nb" }}`, vars)[0], 'a\\nb a\nb');
});

test('what is made from an undefined name is undefined, but never a list', () => {
  assert.is(both("{{ a | default('d') }} {{ nope | lower | default('d') }}", "a: 'x{{ nope }}'")[0], 'd d');
  assert.equal(both("{{ a | default('d') }}", "a: '{{ nope | mandatory }}'"), [undefined, undefined]);
  assert.is(both("{{ a | default('d') }}", "a: ['{{ nope }}']")[0], undefined);
});

test('precedence: command line, with, vars, inventory, defaults', () => {
  const spec = {
    'site.yml': ansible(
      'vars: { a: play, b: play, c: play }\ntasks: { r: { use: ./role.yml, with: { a: with, b: with } } }',
    ),
    'role.yml': `params: { a: { default: 0 }, b: { default: 0 }, c: { default: 0 }, d: { default: [] }, e: { default: own } }
tasks: { t: ${echo('{{ a }} {{ b }} {{ c }} {{ d }} {{ e }} {{ f }} {{ g }}')} }`,
  };
  const inventory = withVars("{ a: inv, b: inv, c: inv, d: inv, f: 'from-{{ e }}' }");
  assert.equal(labels(spec, { ...inventory, inputs: set({ a: 'set', g: 'set' }) }), [
    'set with play inv own from-own set',
  ]);
});

test('templates see the defaults of those beside them, below their own', () => {
  const spec = {
    'site.yml': ansible('tasks: { a: { use: ./a.yml }, b: { use: ./b.yml } }'),
    'a.yml': `params: { own: { default: a } }\ntasks: { t: ${echo("{{ own }} {{ user | default('none') }} {{ home }}")} }`,
    'b.yml':
      "params: { own: { default: b }, user: { default: www } }\nvars: { home: '/{{ user }}' }\ntasks: { t: ['true'] }",
  };
  assert.is(labels(spec)[0], 'a www /www');
  assert.is(labels(spec, withVars('user: app'))[0], 'a app /app');
});

test('a variable sees the names of the place that reads it', () => {
  const spec = ansible(
    "vars: { v: 'is-{{ item }}' }\ntasks: { t: [{ shell: 'true', name: '{{ v }}', for_each: [a, b] }] }",
  );
  assert.equal(labels(spec), ['is-a', 'is-b']);
});

test('the key reaches local templates unless they opt out', () => {
  const role = `tasks: { t: ${echo('is {{ true }}')} }`;
  const site = ansible('tasks: { a: { use: ./a.yml }, b: { use: ./b.yml } }');
  assert.equal(labels({ 'site.yml': site, 'a.yml': role, 'b.yml': `dialect: urk\n${role}` }), ['is True', 'is true']);
});

test('a stock template means the same under any dialect', () => {
  const hashes = (key: string) =>
    compile(`${key}\ntasks: { web: { use: nginx } }`, withVars('{ worker_processes: 9 }')).tasks.map((task: any) =>
      task.steps.map((step: any) => step.hash),
    );
  assert.equal(hashes('dialect: ansible'), hashes(''));
});

test('a template with the key sees the inventory under a playbook without it', () => {
  const spec = {
    'site.yml': 'tasks: { r: { use: ./role.yml } }',
    'role.yml': ansible(`params: { p: { required: true } }\ntasks: { t: ${echo('{{ p }} {{ groups.web }}')} }`),
  };
  assert.equal(labels(spec, { ...withVars('p: 1'), groups: new Map([['web', [host()]]]) }), ["1 ['web1']"]);
});

test('hosts, groups and facts have their names', () => {
  const db = host('db1.example', {
    vars: values("port: '{{ base + 1 }}'\nbase: 1"),
    facts: { ...facts, hostname: 'db.lan' },
  });
  const text = `{% for h in groups.db %}{{ h }} {{ hostvars[h].port }} {{ hostvars[h].ansible_hostname }}{% endfor %}
{{ inventory_hostname }} {{ ansible_os_family }} {{ ansible_facts['distribution_release'] }} {{ ansible_nope | default('-') }}`;
  const spec = ansible(`tasks: { t: ${echo(text.replace('\n', ' '))} }`);
  assert.equal(labels(spec, { groups: new Map([['db', [db]]]) }), ['db1.example 2 db web1 Debian bookworm -']);
});

test('a loop over hosts asks for the facts of all of them', () => {
  const groups = new Map([['db', [host('db1'), host('db2')]]]);
  const spec = ansible(
    `tasks: { t: [shell: 'echo {% for h in groups.db %}{{ hostvars[h].ansible_hostname }}{% endfor %}'] }`,
  );
  assert.equal([...compile(spec, { groups, connected: false }).factsWanted], ['db1', 'db2']);
});

test('a fact that urk lacks is an error even under a default', () => {
  const spec = ansible(`tasks: { t: [shell: "echo {{ ansible_virtualization_type | default('x') }}"] }`);
  assert.match(problemsOf(() => compile(spec))[0].message, 'does not gather');
  assert.is(compile(spec, withVars('ansible_virtualization_type: kvm')).tasks.length, 1);
});

test('tasks run as written, and a conflict only warns', () => {
  const body = `tasks:
  a: [file: { path: /x, content: a, owner: app }]
  b: [user: app]`;
  assert.equal(
    [names(body), names(ansible(body))],
    [
      ['b', 'a'],
      ['a', 'b'],
    ],
  );
  assert.match(warnings(ansible(`${body}\n  c: [file: { path: /x, content: c }]`))[0]!, 'two steps disagree');
});

test('a mode stays octal, and a decimal one is refused', () => {
  const hash = (mode: string, key = 'dialect: ansible') =>
    compile(`${key}\nvars: { m: ${mode} }\ntasks: { t: [file: { path: /x, mode: '{{ m }}' }] }`).tasks[0].steps[0].hash;
  assert.is(hash('0644'), hash("'0644'", ''));
  assert.match(problemsOf(() => hash('644'))[0].message, 'decimal number');
});

test('lookups that compute', () => {
  const text =
    "{{ lookup('sequence', '2-6/2:n%02d') }} {{ q('subelements', u, 'k') }} {{ q('flattened', [[1], [[2]]]) }} {{ lookup('vars', 'nope', default=3) }}";
  assert.is(both(text, 'u: [{ n: a, k: [1] }]')[0], "n02,n04,n06 [[{'n': 'a'}, 1]] [1, 2] 3");
  assert.match(byUrk('ansible', { text: "{{ lookup('pipe', 'true') }}", vars: '{}' }).error!, 'no lookup "pipe"');
});

test('without the key, errors name it', () => {
  for (const text of ["lookup('env', 'A')", 'ansible_managed', 'inventory_hostname'])
    assert.match(errors(`tasks: { t: [shell: "echo {{ ${text} }}"] }`)[0]!, 'dialect: ansible');
});

test('without the key each habit warns, and with "dialect: urk" none', () => {
  const context = { ...withVars('given: 1'), groups: new Map([['web', [host()]]]) };
  const habits = {
    "{{ ansible_os_family | default('') }}": 'always undefined',
    '{{ given | default(0) }}': 'the inventory gives it',
    "{{ 'y' if host.name in groups.web else 'n' }}": 'lists of records',
    'debug {{ 1 > 2 }}': 'spell a boolean',
    'a{% if true %} b{% endif %}\n': 'newlines',
  };
  for (const [text, words] of Object.entries(habits)) {
    const found = (key: string) =>
      warnings({ 'site.yml': `${key}\ntasks: { t: [file: { path: /x, template: a.j2 }] }`, 'a.j2': text }, context);
    const { warnings: onLoading } = loadPlaybook(
      write({ 'site.yml': 'tasks: { t: [file: { path: /x, template: a.j2 }] }', 'a.j2': text }),
    );
    assert.match([...shown(onLoading), ...found('')].join('\n'), new RegExp(`${words}.*dialect: ansible`));
    assert.equal(found('dialect: urk'), []);
  }
  const role = {
    'site.yml': 'tasks: { r: { use: ./r.yml } }',
    'r.yml': `params: { given: { default: 0 } }\ntasks: { t: ${echo('x')} }`,
  };
  assert.match(warnings(role, context)[0]!, 'takes its default');
});

test('a parameter with no type takes what its default cannot, and warns of a change in meaning', () => {
  const spec = (declaration: string) => `params: { p: ${declaration} }\ntasks: { t: ${echo('is {{ p }}')} }`;
  assert.equal(labels(spec('{ default: 0 }'), withVars('p: 10m')), ['is 10m']);
  for (const declaration of ['{ default: 0, type: integer }', '{ default: false }', '{ default: [] }'])
    assert.is(problemsOf(() => compile(spec(declaration), withVars('p: 10m')))[0].rule, 'bad-parameter');
  assert.match(warnings(spec('{ default: /status }'), withVars('p: false'))[0]!, 'counts as true');
  assert.match(warnings(spec("{ default: '' }"), withVars('p: 4'))[0]!, 'repeats');
  assert.equal(warnings(spec("{ default: '1.0' }"), withVars('p: 1.10')), []);
});

test.run();
