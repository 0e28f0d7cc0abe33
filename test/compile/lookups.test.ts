import { existsSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ansibleFact } from '../../src/compile/ansible/facts.ts';
import { hostDetails } from '../../src/model/host-details.ts';
import { assert, suite, tempDir, urk } from '../support/index.ts';
import { facts } from './compile.ts';

const test = suite('compile: lookups and facts of a dialect');

/** A project whose one step writes `content` to `out`. */
function project(content: string, files: Record<string, string> = {}) {
  const out = join(tempDir(), 'out');
  const step = JSON.stringify({ file: { path: out, content } });
  const cwd = tempDir({ ...files, 'site.yml': `dialect: ansible\nhosts: local\nsudo: false\ntasks: { t: [${step}] }` });
  const state = join(tempDir(), 'state');
  const run = (route: string, ...more: string[]) =>
    urk([route, 'site.yml', ...(route === 'lint' ? [] : ['--state-dir', state]), ...more], { cwd });
  const applied = async () => {
    const { exitCode, output } = await run('apply');
    assert.is(exitCode, 0, output);
    return readFileSync(out, 'utf8');
  };
  return { cwd, run, applied };
}

test('lookups read local files and the environment', async () => {
  const lookups = [
    "lookup('file', 'key.pub')",
    "lookup('template', 'part.j2', template_vars={'x': 1})",
    "lookup('first_found', ['none', 'b.conf']) | basename",
    "query('fileglob', '*.conf') | map('basename') | list",
    "lookup('file', 'none', errors='ignore')",
    "lookup('env', 'URK_NOT_SET', default='unset')",
    "lookup('env', 'PATH') | length > 0",
  ];
  const files = {
    'files/key.pub': '{{ key }}\n',
    'templates/part.j2': 'x={{ x }}\n',
    'files/b.conf': '',
    'files/a.conf': '',
  };
  const { applied } = project(lookups.map((lookup) => `{{ ${lookup} }}`).join('|'), files);
  assert.is(await applied(), "{{ key }}|x=1\n|b.conf|['a.conf', 'b.conf']||unset|True");
});

test('a map that is the whole content is JSON', async () => {
  assert.is(await project("{{ {'on': true, 'none': none} }}").applied(), '{"on": true, "none": null}');
});

test('only an apply writes a new password, which it then keeps and never shows', async () => {
  const { cwd, run, applied } = project("{{ lookup('password', 'keys/db length=12 chars=digits') | b64encode }}");
  const file = join(cwd, 'keys/db');
  for (const route of ['lint', 'plan']) assert.is((await run(route)).exitCode, 0);
  assert.not.ok(existsSync(file));
  const content = await applied();
  assert.match(atob(content), /^\d{12}$/);
  assert.equal([readFileSync(file, 'utf8'), statSync(file).mode & 0o777], [`${atob(content)}\n`, 0o600]);
  assert.is(await applied(), content);
  const { output } = await run('plan', '-o', 'json');
  assert.not.ok(output.includes(content) || output.includes(atob(content)));
});

test('lint reads nothing outside the project, also through a link', async () => {
  const outside = join(tempDir({ data: 'not json' }), 'data');
  const lint = async (name: string) => {
    const { cwd, run } = project(`{{ lookup('file', '${name}') | from_json }}`, { inside: 'not json' });
    symlinkSync(outside, join(cwd, 'link'));
    return (await run('lint')).output.includes('not valid JSON');
  };
  assert.equal([await lint('inside'), await lint(outside), await lint('link')], [true, false, false]);
});

test('the default route picks the address, and /etc/hosts gives the full name', () => {
  const own = { ...facts };
  hostDetails.set(own, {
    addresses: [
      '1: lo    inet 127.0.0.1/8 scope host lo',
      '2: eth0    inet 192.0.2.5/24 brd 192.0.2.255 scope global eth0',
      '3: wan-0    inet 198.51.100.7/25 scope global wan-0',
      '3: wan-0    inet6 2001:db8::7/64 scope global',
    ],
    routes: [
      'eth0\t00000000\t010200C0\t0003\t0\t0\t200\t00000000',
      'wan-0\t00000000\t016433C6\t0003\t0\t0\t10\t00000000',
    ],
    ipv6Routes: [`${'0'.repeat(32)} 00 ${'0'.repeat(32)} 00 fe80${'0'.repeat(27)}1 00000400 0 0 0 wan-0`],
    hostsLines: ['127.0.1.1 one.example.org one # here'],
    debianVersion: '12.5',
  });
  const fact = (path: string) => {
    const [name = '', ...keys] = path.split('.');
    return keys.reduce(
      (value: any, key) => value.get(key),
      ansibleFact(name, () => own),
    );
  };
  const wanted = {
    'default_ipv4.address': '198.51.100.7',
    'default_ipv4.gateway': '198.51.100.1',
    'default_ipv4.netmask': '255.255.255.128',
    'default_ipv6.gateway': 'fe80::1',
    'eth0.ipv4.network': '192.0.2.0',
    'wan_0.device': 'wan-0',
    all_ipv4_addresses: ['192.0.2.5', '198.51.100.7'],
    fqdn: 'one.example.org',
    domain: 'example.org',
    distribution_version: '12.5',
  };
  assert.equal(Object.fromEntries(Object.keys(wanted).map((path) => [path, fact(path)])), wanted);
});

test("this host's own facts are gathered", async () => {
  const text = await project('{{ ansible_lo.ipv4.address }} {{ ansible_distribution_version }}').applied();
  assert.match(text, /^127\.0\.0\.1 \d/);
});

test('urk hosts shows a value that is a whole host as it is written', async () => {
  const cwd = tempDir({ 'hosts.yml': `web: { hosts: { one: }, vars: { leader: "{{ groups['web'][0] }}" } }` });
  const { exitCode, output } = await urk(['hosts', '-i', 'hosts.yml', '-o', 'json'], { cwd });
  assert.is(exitCode, 0, output);
  assert.match(output, "{{ groups['web'][0] }}");
});

test.run();
