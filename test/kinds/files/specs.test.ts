import { join } from 'node:path';
import { readForInspection } from '../../../src/compile/inspect.ts';
import { assert, suite, tempDir } from '../../support/index.ts';

const test = suite('file kinds in a spec');

function problemsOf(steps: string[]): string {
  const tasks = steps.map((step, index) => `  t${index}:\n    - ${step}\n`).join('');
  const spec = `hosts: local\nvars: { empty: "", nothing: null }\ntasks:\n${tasks}`;
  const { problems } = readForInspection(join(tempDir({ 'site.yml': spec, 'tree/a': 'a' }), 'site.yml')).inspect();
  return problems.map(({ rule, message, suggestion }) => `${rule}: ${message} ${suggestion ?? ''}`).join('\n');
}

const refused: [string, ...string[]][] = [
  ['refusing to remove /srv/plugins/', 'directory: { path: "/srv/plugins/{{ empty }}", state: absent }'],
  ['null', 'directory: { path: "/srv/plugins/{{ nothing }}", state: absent }'],
  ['refusing to remove', 'file: { path: "/srv/{{ empty }}/f", state: absent }'],
  ['refusing to remove', 'git: { path: /srv/a/.., state: absent }'],
  ['refusing to remove /', 'directory: { path: /, state: absent }'],
  ['refusing to purge', 'directory: { path: "/srv/{{ empty }}", purge: true }'],
  ['names a folder', 'file: { path: "/srv/app/{{ empty }}", content: x }'],
  ['{{ facts.home }}', 'file: { path: ~/f }'],
  ['an absolute path', 'directory: srv'],
  ['one line', 'file: { path: "/a\\nb" }'],
  ['octal', 'file: { path: /f, mode: 0648 }'],
  ['in symbols', 'file: { path: /f, mode: u+y }'],
  ['again on the next run', 'file: { path: /f, mode: "o=g,g=u" }'],
  ['cannot depend on the present', 'directory: { path: /d, source: tree, mode: go-w }'],
  ['conflict', 'file: { path: /f, mode: "u=rw,go=" }', 'file: { path: /f, mode: 644 }'],
  ['only sets the owner and mode', 'file: { path: /f, content: a, create: false }'],
  ['needs "match"', 'line: { path: /f, line: a, matches: first }'],
  ['removes every matching line', 'line: { path: /f, match: a, matches: last, state: absent }'],
  ['no group 1', "line: { path: /f, match: a, line: '\\1', backrefs: true }"],
  ['line break', "line: { path: /f, match: a, line: 'a\\nb', backrefs: true }"],
  ['escapes-in-value', "{ replace: { path: /f, match: a, with: '{{ x }}' }, vars: { x: 'c:\\new' } }"],
  ['user or group', 'file: { path: /f, owner: "a:b" }'],
  ['cannot go together', 'file: { path: /f, content: a, source: tree/a }'],
  ['is a folder', 'file: { path: /f, source: tree }'],
  ['does not exist', 'script: none.sh'],
  ['%s', 'file: { path: /f, content: a, validate: nginx -t }'],
  ['"block"', 'line: { path: /f, line: "a\\nb" }'],
  ['[^\\s]', "line: { path: /f, line: a, match: '\\S' }"],
  ['\\b is not supported', "line: { path: /f, line: a, match: '\\ba' }"],
  ['lazy', "line: { path: /f, line: a, match: 'a.*?' }"],
  ['(?', "line: { path: /f, line: a, match: '(?i)a' }"],
  ['never closed', "line: { path: /f, line: a, match: '[a' }"],
  ['no group 2', "replace: { path: /f, match: (a), with: '\\2' }"],
  ['without brackets', 'ini: { path: /f, section: "[a]", option: b, value: c }'],
  ['bare: true', 'ini: { path: /f, option: b }'],
  ['one line', 'ini: { path: /f, option: b, value: "c\\n[d]" }'],
  ['conflict', 'ini: { path: /f, option: b, value: 1 }', 'ini: { path: /f, option: b, value: 2 }'],
  ['conflict', 'ini: { path: /f, section: a, option: b, value: 1 }', 'ini: { path: /f, section: a, state: absent }'],
  ['marker', 'block: { path: /f, content: "# END urk" }'],
  ['no-checksum', 'download: { url: "https://example.com/a", path: /f }'],
  ['http or https', 'http: file:///etc/passwd'],
  ['one of', 'wait: { timeout: 1s }'],
  ['duration', 'wait: { port: 1, timeout: soon }'],
  ['assertion failed: too few', 'assert: { that: 1 > 2, message: too few }'],
  ['conflict', 'file: { path: /f, content: a }', 'line: { path: /f, line: b }'],
  ['conflict', 'file: { path: /f, mode: 600 }', 'file: { path: //f, mode: 644 }'],
  ['conflict', 'file: { path: /f, state: absent }', 'block: { path: /f, content: b }'],
  ['conflict', 'directory: /f', 'link: { path: /f, to: /g }'],
  ['conflict', 'line: { path: /f, line: a 1, match: ^a }', 'line: { path: /f, line: a 2, match: ^a }'],
  ['conflict', 'line: { path: /f, line: a }', 'line: { path: /f, line: a, state: absent }'],
  ['another step also writes', 'directory: { path: /d, source: tree }', 'line: { path: /d/a, line: b }'],
];

const accepted: string[][] = [
  [
    'ini: { path: /f, section: a, option: b, value: 1 }',
    'ini: { path: /f, section: a, option: c, state: absent }',
    'ini: { path: /f, section: b, option: b, value: 2 }',
  ],
  ['file: { path: /f, mode: "u=rw,go=r" }', 'file: { path: /f, mode: 644, create: false }'],
  ['directory: { path: /d, source: tree, mode: "u=rwX,go=rX" }'],
  ["{ replace: { path: /f, match: (a), with: '\\1{{ x }}' }, vars: { x: 'c:\\temp' } }"],
  ["{ replace: { path: /f, match: a, with: '{{ x }}', literal: false }, vars: { x: 'c:\\new' } }"],
  [
    'file: { path: /f, content: a, overwrite: false }',
    'line: { path: /f, line: b }',
    'block: { path: /f, content: c }',
  ],
  ['file: { path: /f, content: a, mode: 644 }', 'file: { path: /f, source: tree/a, mode: 0644 }', 'file: /f'],
  ['link: { path: /f, to: /g }', 'line: { path: /f, line: a }'],
  ['directory: { path: /d, purge: true }', 'file: /d/f', 'directory: /d/'],
];

for (const [text, ...steps] of refused)
  test(`refuses ${steps.join(' with ')}`, () => assert.match(problemsOf(steps), text));
for (const steps of accepted) test(`accepts ${steps.join(' with ')}`, () => assert.is(problemsOf(steps), ''));

test.run();
