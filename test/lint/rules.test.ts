import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ruleSummaries } from '../../src/lint/rules.ts';
import { assert, checkout, suite, tempDir, urk } from '../support/index.ts';
import { lint } from './lint.ts';

const test = suite('lint rules', { needs: ['proc'] });

/** Each line that ends in `#=RULE` must be reported under that rule, and no other line at all. */
async function expectMarked(files, env?) {
  const texts = Object.entries<string>(files);
  const expected = texts.flatMap(([file, text]) =>
    text
      .split('\n')
      .flatMap((line, index) => (line.includes(' #=') ? [`${file}:${index + 1} ${line.split(' #=')[1]}`] : [])),
  );
  const result = await lint(
    Object.fromEntries(texts.map(([file, text]) => [file, text.replace(/ #=.*/g, '')])),
    ['.'],
    env,
  );
  assert.equal(result.found.toSorted(), expected.toSorted(), result.output);
  assert.equal(
    result.problems.filter(({ rule }) => !ruleSummaries.has(rule)),
    [],
  );
  return result;
}

test('finds every problem in one pass, through use and .j2 files, though the schema fails', async () => {
  const { exitCode } = await expectMarked({
    'site.yml': `hosts: web
params:
  domain: { type: string, required: true }
  spare: { default: 1 } #=unused-parameter
vars:
  idle: 1 #=unused-variable
tasks:
  one:
    - file: { path: /etc/a, template: a.j2, mdoe: 644 } #=unknown-key
    - file: { path: /etc/b, content: one }
    - file: { path: /etc/b, content: two } #=conflict
    - file: { path: /etc/c, template: gone.j2 } #=missing-file
    - shell: echo {{ nope }} #=undefined-name
      when: false
    - probe: uptime
      register: load #=unused-result
    - download: { url: "https://example.org/a", path: /opt/a } #=no-checksum
    - echo a: b #=colon-in-text
    - echo #1 #=comment-in-text
  two:
    use: ./proxy.yml
    with: { port: 80, prot: 1 } #=unknown-parameter
  three:
    watch: path:/etc/undeclared #=unknown-identity
    steps: [uptime]
`,
    'a.j2': '{{ domain }}\n{% if false %}{{ domian }}{% endif %} #=undefined-name\n',
    'proxy.yml':
      'params: { port: }\ntasks:\n  a:\n    - echo {{ port | nofilter }} #=unknown-filter\n    - echo {{ port }}\n',
  });
  assert.is(exitCode, 2);
});

test('spells out a cycle', async () => {
  const { problems } = await lint({
    'a.yml': 'tasks:\n  a: { after: b, steps: [x] }\n  b: { after: a, steps: [y] }\n',
  });
  assert.equal(
    problems.map(({ rule }) => rule),
    ['cycle'],
  );
});

test('finds secrets in plain text, and shows none of them', async () => {
  const { cwd } = await expectMarked({
    'site.yml': `params:
  pin: { secret: true, default: hunter2-a } #=plain-secret
  given_password: { secret: true }
tasks:
  a:
    env:
      API_TOKEN: hunter2-b #=plain-secret
      DB_PASSWORD: "{{ given_password }}"
      PASSWORD_FILE: /etc/password
      SECRET: /run/secrets/a
      USE_TOKEN: no
    steps:
      - curl https://me:hunter2-c@example.org/{{ pin }} #=plain-secret
      - curl https://me:{{ pin }}@example.org/
  b:
    use: ./db.yml
    with: { unlock: hunter2-d } #=plain-secret
`,
    'db.yml': 'params: { unlock: { secret: true } }\ntasks:\n  a:\n    - echo {{ unlock }}\n',
  });
  for (const format of ['text', 'json', 'github', 'sarif']) {
    assert.not.match((await urk(['lint', '-o', format, '.'], { cwd })).output, 'hunter2');
  }
});

const SHELL = `params: { name: , flags: }
tasks:
  a:
    - shell: |
        echo start
        done #=shell-syntax
    - shell: |
        {% if name %}
        if test -f {{ name }}; then
        {% else %}
        if true; then
        {% endif %}
          echo "\${#HOME}" '{{ name }}' {{ flags | join(" ") }}
        fi
    - shell: |
        #!/bin/bash
        list=(1 2); echo "\${list[@]}"
    - shell: |
        #!/usr/bin/env python3
        print(1)
    - shell: uptime
      unless: test -f a && && b #=shell-syntax
`;

test('shell syntax is checked without shellcheck', async () => {
  const path = tempDir();
  symlinkSync('/bin/sh', join(path, 'sh'));
  await expectMarked({ 'a.yml': `${SHELL}    - rm $FILE\n` }, { PATH: path });
});

test(
  "shellcheck's findings land on their line and column",
  async () => {
    const line = '        echo {{ name | upper }} "é" $FILE';
    const { problems } = await expectMarked({
      'a.yml': `${SHELL}    - shell: |\n        cd /srv\n${line} #=shellcheck\n`,
    });
    assert.is(problems.at(-1).column, line.indexOf('$FILE') + 1);
    assert.match(problems.at(-1).message, 'SC2086');
  },
  { needs: ['shellcheck'] },
);

test('finds invisible characters that would reach the host', async () => {
  await expectMarked(
    {
      'a.json': '{ "tasks": { "a": [\n"echo\u00a0a", #=odd-space\n"echo \'a\u00a0b\'"] } }',
    },
    { PATH: '/nonexistent' },
  );
});

test('a comment silences the rules that it names, where it stands', async () => {
  await expectMarked({
    'a.yml': `vars:
  a: 1 # urk-lint: ignore unused-variable
  b: 1 #=unused-variable
  # urk-lint: ignore plain-secret, unused-variable
  password: hunter2
  c: 1 # urk-lint: ignore conflict #=unused-variable
tasks:
  a:
    - shell: | # urk-lint: ignore shell-syntax
        echo
        done
      unless: fi #=shell-syntax
`,
    'b.yml': 'tasks: {}\ntasks: {} # urk-lint: ignore duplicate-key #=duplicate-key\n',
  });
});

test('runs nothing that a spec holds', async () => {
  const mark = join(tempDir(), 'ran');
  const { exitCode, output } = await lint({
    'a.yml': `hosts: local
params:
  key: { secret: true, from: { command: touch ${mark} } }
tasks:
  a:
    - echo "$(touch ${mark})" {{ key }}
    - shell: touch ${mark}
      unless: touch ${mark}
`,
  });
  assert.is(exitCode, 0, output);
  assert.not.ok(existsSync(mark));
});

test('the manual lists every rule', () => {
  const rows = readFileSync(join(checkout, 'docs/lint.md'), 'utf8').matchAll(
    /^\| `([a-z-]+)` +\| (?:error|warning|either) +\| (.*?) +\|$/gm,
  );
  assert.equal(
    [...rows].map(([, rule, summary]) => [rule, summary]),
    [...ruleSummaries],
  );
});

test.run();
