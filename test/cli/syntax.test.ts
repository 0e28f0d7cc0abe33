import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { root } from '../../src/cli/routes/index.ts';
import { optionsBelow, acceptedOptions } from '../../src/cli/syntax/options.ts';
import { parse } from '../../src/cli/syntax/parse.ts';
import { pathText, type Route } from '../../src/cli/syntax/route.ts';
import { scan } from '../../src/cli/syntax/scan.ts';
import { SpecError } from '../../src/model/problem.ts';
import { assert, checkout, jsonLines, suite, urk } from '../support/index.ts';

const test = suite('command-line syntax');

function read(argv: string[]): any {
  const call = scan(root, argv);
  if (call.mistakes[0]) throw call.mistakes[0];
  return { route: pathText(call.path), ...parse(call) };
}

const forms: [string, object][] = [
  ['a site.yml', { route: 'urk apply', spec: 'site.yml' }],
  ['t l', { route: 'urk templates list' }],
  ['apply site.yml -vj5', { verbose: 1, parallel: 5 }],
  ['apply -vv -ojson site.yml', { verbose: 2, output: 'json' }],
  ['-o json apply site.yml', { output: 'json' }],
  ['apply site.yml --output=junit --output html', { output: 'html' }],
  ['-H a cache -H b list -Hc', { route: 'urk cache list', hosts: ['a', 'b', 'c'] }],
  ['-H apply plan apply', { route: 'urk plan', hosts: ['apply'], spec: 'apply' }],
  ['apply --color x.yml', { spec: 'x.yml' }],
  ['apply --set v=1.10 1.10', { set: ['v=1.10'], spec: '1.10' }],
  ['apply --only a,b --only c x', { only: ['a', 'b', 'c'] }],
  ['apply -- -v', { spec: '-v', verbose: 0 }],
  ['apply -', { spec: '-' }],
  ['apply help', { spec: 'help' }],
  ['apply x --dry --no-sudo', { dryRun: true, sudo: false }],
  ['apply x --no-sudo --sudo', { sudo: true }],
  ['apply x', { sudo: undefined, dryRun: false, output: 'text' }],
  ['apply x --connect-timeout 1m30s --lock-wait=0', { connectTimeoutSeconds: 90, lockWaitSeconds: 0 }],
  ['apply x --shard 2/5', { shard: { index: 2, count: 5 } }],
  ['run -H a -- ls -l --color', { command: ['ls', '-l', '--color'] }],
  ['cache move a b', { spec: undefined, from: 'a', to: 'b' }],
  ['cache move ./site.yml a b', { spec: './site.yml', from: 'a', to: 'b' }],
  ['-i hosts.ini --state-dir /x init', { route: 'urk init' }],
];
for (const [line, wanted] of forms) {
  test(`reads urk ${line}`, () => {
    const values = read(line.split(' '));
    assert.equal(Object.fromEntries(Object.keys(wanted).map((key) => [key, values[key]])), wanted);
  });
}

const mistakes: [string[], RegExp][] = [
  [['c'], /"c" is ambiguous: it may be check, cache, completion/],
  [['cache', 'l'], /it may be list, log/],
  [['aply', 'x'], /Did you mean "apply"/],
  [['site.yml'], /Did you mean "urk apply site.yml"/],
  [['apply', 'x', '--limt', 'a'], /no option --limt[^]*Did you mean "--limit"/],
  [['--limt', 'a', 'apply', 'x'], /no option --limt/],
  [['apply', 'x', '-j', 'many'], /--parallel expects a whole number of at least 1, not "many"/],
  [['run', 'x', '--timeout', '5 minutes'], /--timeout expects a duration/],
  [['apply', 'x', '--shard', '0/3'], /--shard expects I\/N/],
  [['apply', 'x', '-o', 'jsno'], /--output expects one of text, json, junit, html[^]*Did you mean "json"/],
  [['apply', 'x', '--color=blue'], /--color expects one of/],
  [['apply', 'x', '--dry-run=no'], /--dry-run takes no value/],
  [['apply', 'x', '--limit', ''], /--limit was given an empty value/],
  [['apply', 'x', '--only', ','], /--only was given an empty value/],
  [['apply', 'x', '-H'], /--host needs a value/],
  [['apply'], /urk apply needs SPEC/],
  [['apply', 'x', 'y'], /unexpected argument "y"/],
  [['apply', 'x', '--set', 'password', 'hunter2'], /^(?![^]*hunter2)[^]*--set takes one word/],
  [['apply', 'x', 'password=hunter2'], /^(?![^]*hunter2)[^]*--set password=VALUE/],
  [['cache', 'clear', '--all', '--only', 'app'], /has no option --only/],
  [['apply', 'missing.yml'], /cannot read missing.yml/],
];
test('a wrong call exits 2 and names its cause', async () => {
  for (const [argv, wanted] of mistakes) {
    const { exitCode, stdout, stderr } = await urk(argv);
    assert.match(stderr, wanted);
    assert.not.match(stderr, /\n\s+at /);
    assert.equal([exitCode, stdout], [2, '']);
  }
});

test('a wrong call is a JSON line under -o json', async () => {
  const { exitCode, stdout } = await urk(['apply', '-ojson']);
  assert.is(exitCode, 2);
  assert.equal(
    jsonLines(stdout).map(({ type, rule }) => [type, rule]),
    [['problem', 'usage']],
  );
});

test('--version prints the version of the package', async () => {
  const { version } = JSON.parse(readFileSync(`${checkout}/package.json`, 'utf8'));
  assert.is((await urk(['--version'])).stdout, `urk ${version}\n`);
});

const piece = fc.constantFrom(
  '-',
  '--',
  '=',
  '"',
  "'",
  ' ',
  '\n',
  'no-',
  'v',
  'set',
  '1.10',
  '0x1',
  'true',
  '.',
  '__proto__',
);
const word = fc.array(piece, { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join(''));

test('any value arrives unchanged', () => {
  const values = fc.array(
    word.filter((text) => text.trim() !== ''),
    { maxLength: 4 },
  );
  const property = fc.property(values, fc.boolean(), (given, attached) => {
    const options = given.flatMap((value) => (attached ? [`--set=${value}`] : ['--set', value]));
    assert.equal(read([...options, 'apply', 'x']).set, given);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('any words are read or refused, never a crash', () => {
  const known = fc.constantFrom('apply', 'cache', 'list', '-H', '-j', '--color', '--sudo', '-o');
  const property = fc.property(fc.array(fc.oneof(word, known), { maxLength: 6 }), (argv) => {
    try {
      assert.type(read(argv).route, 'string');
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('an option takes a value on every route or on none, as it may come before the route', () => {
  const leaves = (route: Route): Route[] => (route.run ? [route] : route.routes.flatMap(leaves));
  const anywhere = optionsBelow(root);
  for (const { name, short, placeholder } of leaves(root).flatMap(acceptedOptions)) {
    const twins = anywhere.filter((other) => other.name === name || (short && other.short === short));
    assert.equal(
      twins.map((twin) => [twin.name, !!twin.placeholder]),
      [[name, !!placeholder]],
    );
  }
});

test.run();
