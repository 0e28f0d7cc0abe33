import { assert, suite } from '../support/index.ts';
import { names, warnings } from './compile.ts';

const test = suite('compile: tasks that inferred edges move');

const REPO = "repo: { name: v, url: 'file:/srv/v', suite: ./, insecure: true }";
const SETTING = 'file: { path: /etc/apt/apt.conf.d/80x, content: x }';
const site = (...tasks) => `tasks:\n  first: [log: hi]\n  install: [package: tree]\n  ${tasks.join('\n  ')}`;

test('a task of repos and apt settings moves up to the first package', () => {
  for (const steps of [REPO, SETTING, `directory: /etc/apt/keyrings, ${REPO}, line: { path: /etc/apt/a, line: b }`]) {
    const spec = site('config: [file: /etc/x]', 'more: [package: jq]', `vendor: [${steps}]`);
    assert.equal([names(spec), warnings(spec)], [['first', 'vendor', 'install', 'config', 'more'], []]);
  }
});

test('it takes other such tasks along, and no others', () => {
  const vendor = (after) => `vendor: { after: ${after}, steps: [${REPO}] }`;
  assert.equal(names(site('use: [x]', vendor('apt'), `apt: [${SETTING}]`)), [
    'first',
    'apt',
    'vendor',
    'install',
    'use',
  ]);
  assert.equal(names(site('key: [x]', 'use: [y]', vendor('key'))), ['first', 'key', 'vendor', 'install', 'use']);
});

test('moving up past a command warns, and after settles it', () => {
  assert.equal(warnings(site('use: [tree /srv]', `vendor: [${REPO}]`)), [
    'site.yml:5:3 "vendor" moves up past the commands of "use", as "install" needs repo:v | ' +
      'If it relies on them, give it "after: use". Otherwise write it above "install".',
  ]);
  assert.equal(warnings(site('key: [x]', `vendor: { after: key, steps: [${REPO}] }`)), []);
});

test('any other task stays, and the package that moves down past its users warns', () => {
  const vendor = `vendor: [curl key, ${REPO}]`;
  for (const steps of ['make', 'file: /etc/tree/tree.conf']) {
    const spec = site(`use: [${steps}]`, vendor);
    assert.equal(names(spec), ['first', 'use', 'vendor', 'install']);
    assert.match(warnings(spec)[0], /"install" moves down past "use".*give that "after: install"/);
  }
  assert.equal(warnings(site('use: { after: install, steps: [make] }', 'other: [file: /etc/street]', vendor)), []);
});

test('a narrow edge warns only of a command that names what has moved', () => {
  const spec = (command) => `tasks: { a: [file: /srv/app/x], b: [${command}], c: [directory: /srv/app] }`;
  assert.equal([names(spec('date')), warnings(spec('date'))], [['b', 'c', 'a'], []]);
  assert.match(warnings(spec('cat /srv/app/x'))[0], '"a" moves down past "b"');
});

test('a declaration that a result may skip is not enough to wait for', () => {
  const spec = `tasks:
  maybe: [{ probe: x, register: r }, { user: app, when: r.stdout }]
  home: [directory: { path: /srv/app, owner: app }]
  surely: [user: app]`;
  assert.equal(names(spec), ['maybe', 'surely', 'home']);
});

test.run();
