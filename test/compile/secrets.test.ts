import { hostVars } from '../../src/compile/host-vars.ts';
import { Secrets } from '../../src/spec/secrets.ts';
import { assert, suite } from '../support/index.ts';
import { compile, errors, host, names, problemsOf, set, steps, values, walk } from './compile.ts';

const test = suite('compile: secrets');
const inputs = set({ password: 'tr0ub4dor' });
const withPassword = (tasks: string) =>
  `params: { password: { secret: true } }\nvars: { loud: "{{ password | upper }}" }\ntasks: ${tasks}`;

test('a secret parameter is masked even if nothing uses it', () => {
  const secrets = new Secrets();
  compile(withPassword('{}'), { inputs, secrets });
  assert.ok(secrets.occurIn('tr0ub4dor'));
});

test('nothing made from a secret names a task, but what lies beside one may', () => {
  const looped = (list: string) => withPassword(`{ t: { for_each: ${list}, steps: [x] } }`);
  for (const list of [
    '"{{ [password | upper] }}"',
    '"{{ [password[:3]] }}"',
    '["{{ password[:3] }}"]',
    '"{{ password | list }}"',
    '"{{ [loud | reverse] }}"',
    `"{{ [{'name': password | b64encode}] }}"`,
    '"{{ {(password | upper): 1} }}"',
  ]) {
    const found = errors(looped(list), { inputs });
    assert.match(found[0]!, 'that is a secret', list);
    assert.not.match(found.join(), /tr0|TR0/, list);
  }
  for (const list of ['[{ name: db, key: "{{ password }}" }]', `"{{ [{'name': 'db', 'key': password | upper}] }}"`]) {
    assert.equal(names(looped(list), { inputs }), ['t.db']);
  }
  const picked = `
params: { password: { secret: true } }
vars: { users: [{ name: al, key: "{{ password }}" }] }
tasks:
  a: { for_each: "{{ users | map(attribute='name') }}", steps: [x] }
  b: { for_each: ["{{ users[0].name }}-ro"], steps: [x] }
  c: { for_each: "{{ host.vars.people | selectattr('key') }}", steps: [x] }`;
  const vars = values('people: [{ name: bo, key: "{{ password }}" }]');
  assert.equal(names(picked, { inputs, vars }), ['a.al', 'b.al-ro', 'c.bo']);
});

test('a step that touched a secret is sensitive, and its label shows the text as written', () => {
  const found = steps(
    withPassword(`
  t:
    - echo {{ loud }}
    - echo again {{ loud }}
    - { shell: x, name: "for {{ item }}", for_each: ["{{ loud }}"] }
    - file: { path: "/etc/{{ host.name }}", content: "{{ loud }}" }
    - file: { path: "/etc/{{ loud }}" }
    - { shell: y, env: { P: "{{ password }}" } }
    - { shell: z, when: password is defined }`),
    { inputs },
  );
  assert.equal(
    found.map(({ label, sensitive }) => [label, sensitive]),
    [
      ['echo {{ loud }}', true],
      ['echo again {{ loud }}', true],
      ['for {{ item }}', true],
      ['file /etc/web1', true],
      ['file /etc/{{ loud }}', true],
      ['y', true],
      ['z', false],
    ],
  );
});

test('a decrypted value is never a template, and is masked once it is read', () => {
  const secrets = new Secrets();
  const vars = values('{ key: "{{ vault_key }}", vault_key: "a{{ b }}c", unread: elsewhere }', 'jinja', [
    'vault_key',
    'unread',
  ]);
  const [step] = steps('params: { key: {} }\ntasks: { t: ["echo {{ key }}"] }', { vars, secrets });
  assert.equal([step.sensitive, secrets.mask('a{{ b }}c elsewhere')], [true, '******** elsewhere']);
});

test('what is only taken from beside a secret is not masked', () => {
  const secrets = new Secrets();
  const texts = [
    "{{ [user] | join(',', attribute='name') }}",
    "{{ '%(name)s is here' % user }}",
    "{{ [user.name, user.key] | map('upper') | first }}",
    "{{ ('https://a:' ~ password ~ '@db.example/') | urlsplit('hostname') }}",
    "{{ password | ternary('enabled', 'disabled') }} {{ password | length }}",
    "{{ ('[section]\\n' ~ password) | indent(2) }}",
    '{{ user | to_nice_json }}',
  ];
  const env = JSON.stringify(Object.fromEntries(texts.map((text, index) => [`V${index}`, text])));
  const vars = '{ user: { name: deployer, key: "{{ password }}" } }';
  const [step] = steps(withPassword(`{ t: [{ shell: x, vars: ${vars}, env: ${env} }] }`), { inputs, secrets });
  for (const text of Object.values<string>(step.env)) {
    assert.is(secrets.mask(text), text.replace('tr0ub4dor', '********'));
  }
});

test('secrecy follows a field of a secret result, and a secret that an ordinary result printed back', () => {
  const secrets = new Secrets();
  const tasks = `{ t: [{ shell: a, register: { name: a, secret: true } }, { shell: b, register: b },
  "x {{ (a.stdout | from_yaml).pin }}", "y {{ b.stdout | upper }}"] }`;
  walk(compile(withPassword(tasks), { inputs, secrets }), { a: '{pin: 4471, ttl: 3600}', b: 'is tr0ub4dor' });
  assert.is(secrets.mask('4471 3600 IS TR0UB4DOR'), '******** 3600 ********');
});

test('a secret result is masked and makes its readers sensitive', () => {
  const secrets = new Secrets();
  const play = compile(
    'tasks: { t: [{ shell: make, register: { name: r, secret: true } }, "use {{ r.stdout | b64encode }}"] }',
    { secrets },
  );
  const [, user] = walk(play, { make: 'token-123\n' });
  assert.equal(
    [user.label, user.sensitive, secrets.occurIn('token-123')],
    ['use {{ r.stdout | b64encode }}', true, true],
  );
  assert.is(play.results().get('r').secret, true);
});

for (const tasks of [
  '{ t: [{ file: { path: /a, mode: "{{ loud }}" } }] }',
  '{ t: [{ file: { path: "~{{ loud }}" } }] }',
  '{ t: [{ directory: { path: "/{{ loud }}/", state: absent } }] }',
  '{ t: ["x {{ {}[loud] }}"] }',
  '{ t: ["x {{ loud | from_json }}"] }',
  '{ t: [{ file: { path: /a, template: "{{ loud }}" } }] }',
  '{ t: [{ file: { path: /a, source: "{{ loud }}" } }] }',
  '{ t: [{ file: { path: /a, owner: "{{ loud }}" } }, { file: { path: /a, owner: b } }] }',
  '{ t: [{ file: { path: "/{{ loud }}", owner: a } }, { file: { path: "/{{ loud }}", owner: b } }] }',
  '{ t: { after: "{{ loud }}", steps: [x] } }',
  '{ t: { for_each: ["{{ loud }}"], steps: [x] } }',
  '{ t: { for_each: ["{{ password }}"], steps: [x] } }',
]) {
  test(`no secret shows in the error for ${tasks}`, () => {
    assert.not.match(JSON.stringify(problemsOf(() => compile(withPassword(tasks), { inputs }))), /tr0ub4dor/i);
  });
}

test('a failed assertion about a secret shows its condition', () => {
  const found = errors(withPassword('{ t: [assert: password | length > 20] }'), { inputs });
  assert.match(found[0]!, 'assertion failed: password | length > 20');
});

test('a loop may name its tasks after what lies beside a secret', () => {
  const spec = withPassword('{ t: { for_each: [{ name: app, key: "{{ password }}" }], steps: [x] } }');
  assert.is(compile(spec, { inputs }).tasks[0].name, 't.app');
});

test('a value that is still encrypted is an error once it is read', () => {
  const vars = values('key: x');
  vars.get('key').node = { ...vars.get('key').node, tag: '!vault' };
  assert.is(steps('tasks: { t: [x] }', { vars }).length, 1);
  assert.match(errors('tasks: { t: ["x {{ host.vars.key }}"] }', { vars })[0]!, '--vault-password-file');
});

test('inventory values render outside a play, each by itself', () => {
  const vars = values('{ a: "{{ b }}-{{ host.name }}", b: x, broken: "{{ nope }}", late: "{{ facts.arch }}" }');
  const rendered = hostVars(host('web1', { vars }), new Map(), new Secrets());
  assert.is(rendered.get('a'), 'x-web1');
  assert.throws(() => rendered.get('broken'), 'nope');
  assert.throws(() => rendered.get('late'), 'not known before the host is reached');
});

test.run();
