import { Secrets } from '../../src/spec/secrets.ts';
import { fromJson, type Json } from '../../src/spec/value.ts';
import { assert, suite } from '../support/index.ts';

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
