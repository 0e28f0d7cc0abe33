import { renderText } from '../../src/render/index.ts';
import { compile, facts, host } from '../compile/compile.ts';
import { assert, suite } from '../support/index.ts';
import { errorOf, scopeOf } from './support.ts';

const test = suite('filters from collections');
const scope = scopeOf({
  lan: '192.0.2.70/26',
  sites: [
    { name: 'shop', tier: 'prod', ports: [80, 443] },
    { name: 'blog', tier: 'test', ports: [8080] },
  ],
});
const shown = (expression: string) => renderText(`{{ ${expression} }}`, scope);
const gives = (cases: Record<string, string>) =>
  assert.equal(Object.fromEntries(Object.keys(cases).map((expression) => [expression, shown(expression)])), cases);

test('addresses', () =>
  gives({
    "lan | ipaddr('address')": '192.0.2.70',
    "lan | ansible.utils.ipaddr('netmask')": '255.255.255.192',
    "lan | ipaddr('range_usable')": '192.0.2.65-192.0.2.126',
    "lan | ipaddr('revdns')": '70.2.0.192.in-addr.arpa.',
    'lan | ipaddr(-1)': '192.0.2.127/26',
    'lan | ipsubnet(28, 1)': '192.0.2.80/28',
    'lan | nthhost(2) | ipmath(5)': '192.0.2.71',
    "'10.1.2.3/255.255.0.0' | ipaddr": '10.1.2.3/16',
    "['192.0.2.1', 'shop', '10.1', '2001:DB8:0::1'] | ipaddr": "['192.0.2.1', '2001:db8::1']",
    "['192.0.2.1', '10.0.0.1', '::1'] | ipaddr('10.0.0.0/8')": "['10.0.0.1']",
    "['192.0.2.1', 'shop', '::1'] | ipwrap": "['192.0.2.1', 'shop', '[::1]']",
    "['shop' | ipaddr, '::1' | ipv4, '::1' is ipv6, lan is ip_address]": '[false, false, true, false]',
  }));

test('json_query', () =>
  gives({
    [`sites | json_query("[?tier=='prod'].name")`]: "['shop']",
    "sites | community.general.json_query('[].ports[]')": '[80, 443, 8080]',
    "sites | json_query('[1].{n: name, p: ports[0]}')": "{'n': 'blog', 'p': 8080}",
    "[{'10': 1.0, '2': 2}] | json_query('[0]')": "{'10': 1.0, '2': 2}",
    "sites | json_query('[0].constructor') is none": 'true',
  }));

test("seeded choices are Python's", () =>
  gives({
    "59 | random(seed='web1')": '52',
    '100 | random(10, 5, seed=7)': '60',
    "(2 ** 40) | random(seed='x')": '694198947283',
    "range(20) | shuffle(seed='é') | join(' ')": '6 16 12 4 2 8 14 15 0 10 7 19 11 1 17 18 9 5 3 13',
  }));

test('lists, paths and sizes', () =>
  gives({
    '[1, 2, 3] | combinations(2)': '[(1, 2), (1, 3), (2, 3)]',
    '[1, 2] | permutations': '[(1, 2), (2, 1)]',
    'range(7) | slice(3, 0)': '[[0, 1, 2], [3, 4, 0], [5, 6, 0]]',
    "sites | rekey_on_member('name') | list": "['shop', 'blog']",
    "'/a/b/c' | relpath('/a/d')": '../b/c',
    "'a+b%C3%A9' | urldecode": 'a bé',
    '12345678 | filesizeformat': '12.3 MB',
    "'a: 1\\n---\\nb: 2' | from_yaml_all": "[{'a': 1}, {'b': 2}]",
  }));

test("password hashes are crypt's", () =>
  gives({
    "'é' | password_hash('sha512', 'abc', rounds=5000)":
      '$6$abc$tAdC2NGAORPCKiADyNcf96S23G339pkWtP14HIli3PSA1SlkyW8rUR9VXHr77MFHD1uds8EHyOmvZabpGsSM91',
    "'' | password_hash('sha256', 'abc', rounds=1001)":
      '$5$rounds=1001$abc$0ndI7RV.VHFE1lZyWnrwh1ZnCTfeUwMNGn9uz9kdSz8',
    "'a' | password_hash('bcrypt', 'abcdefghijklmnopqrstuu', rounds=4)":
      '$2b$04$abcdefghijklmnopqrstuuMFdJu9yVgmagVAIC24fOZkaFqd3s9JC',
  }));

test('with no salt, each host keeps its own hash', () => {
  const spec = `tasks: { a: [shell: "echo {{ 'pw' | password_hash }}"] }`;
  const hashOn = (name: string): string => compile(spec, { host: host(name, { facts }) }).tasks[0].steps[0].hash;
  assert.is(hashOn('one'), hashOn('one'));
  assert.is.not(hashOn('one'), hashOn('two'));
});

test('bad arguments are named', () => {
  assert.match(errorOf(() => shown("lan | ipaddr('netmsk')")).suggestion ?? '', 'netmask');
  assert.match(errorOf(() => shown("sites | json_query('[?')")).message, 'JMESPath');
  assert.match(errorOf(() => shown("'a' | password_hash('md4')")).message, 'sha512, sha256 or bcrypt');
  assert.match(errorOf(() => shown("'a' | password_hash('sha512', 'a$b')")).message, 'a salt holds');
  assert.is(errorOf(() => shown('range(99) | permutations')).rule, 'render-limit');
});

test.run();
