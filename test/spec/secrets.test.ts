import { Secrets } from '../../src/spec/secrets.ts';
import { fromJson, type Json } from '../../src/spec/value.ts';
import { assert, run, suite } from '../support/index.ts';

const test = suite('masking');

function knowing(...values: Json[]): Secrets {
  const secrets = new Secrets();
  for (const value of values) secrets.add(fromJson(value));
  return secrets;
}

test('a secret is masked in the forms in which tools print it back', () => {
  const secrets = knowing(`it's "my" key`);
  for (const form of [
    `it's "my" key`,
    `it's \\"my\\" key`,
    `it'\\''s "my" key`,
    `it's%20%22my%22%20key`,
    'aXQncyAibXkiIGtleQ',
  ]) {
    assert.is(secrets.mask(`<${form}>`), '<********>', form);
  }
});

test(
  'a secret is masked as real tools encode it, also within longer text',
  async () => {
    const secret = `qzk! 'vwj'/"xhg"&é<${'bmyf'.repeat(15)}`;
    const python = (expression: string) =>
      `python3 -c 'import html, json, os, shlex, urllib.parse as url; s = os.environ["S"]; print(${expression})'`;
    for (const command of [
      ...['url.quote(s)', 'url.quote_plus(s)', 'json.dumps(s)', 'html.escape(s)', 'shlex.quote(s)', 'repr(s)'].map(
        python,
      ),
      'printf %q "$S"',
      'echo "$S" | base64',
      ...['a:', 'ab:', 'abc:'].map((user) => `echo "${user}$S" | base64 -w 0`),
      'printf %s "$S" | od -An -v -tx1 | tr -d " \\n"',
      'echo "$S" | grep --color=always "[kw]"',
    ]) {
      const { stdout } = await run('bash', ['-c', command], { env: { S: secret, LC_ALL: 'C.UTF-8' } });
      assert.match(knowing(secret).mask(stdout), /^[^*]{0,8}(\*{8}\n?)+[^*]{0,5}$/, `${command}: ${stdout}`);
    }
  },
  { needs: ['python3'] },
);

test('the texts of a JSON secret are masked by themselves', () => {
  assert.is(knowing('{"token": "plum-orchard", "type": "bearer"}').mask('bearer plum-orchard'), 'bearer ********');
});

test('thousands of secrets are all found', () => {
  const secrets = knowing('§', ...Array.from({ length: 2000 }, (_, index) => `plum-${index}-orchard`));
  assert.is(
    secrets.mask('plum-7-orchard § plum-x-orchard plum-1999-orchard'),
    '******** ******** plum-x-orchard ********',
  );
});

test('every scalar of a list or map is masked, wherever it occurs, without the space around it', () => {
  const secrets = knowing({ users: [' pear\n', { pin: 4471 }] }, '', null);
  assert.is(secrets.mask('pear, 4471, pearpear users'), '********, ********, **************** users');
});

test('each line of a secret is masked by itself, unless it tells nothing', () => {
  const secrets = knowing('{\r\n  12345678\r\n}');
  assert.is(secrets.mask('{ 12345678 }'), '{ ******** }');
});

test('no piece shows of secrets that overlap', () => {
  assert.is(knowing('cherry-plum', 'plum-orchard').mask('a cherry-plum-orchard z'), 'a ******** z');
  assert.is(knowing('plum', 'cherry-plum-orchard').mask('a cherry-plum-orchard z'), 'a ******** z');
});

test.run();
