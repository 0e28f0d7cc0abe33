import { Ajv } from 'ajv';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkParam, checkParamSchema, paramFromText } from '../../../src/compile/schema/param.ts';
import { surelyValid } from '../../../src/compile/schema/quick-check.ts';
import { child, nodeValue } from '../../../src/spec/node-value.ts';
import { Spelled, toJson } from '../../../src/spec/value.ts';
import { parseYaml } from '../../../src/spec/yaml/parse.ts';

const node = (text) => child(parseYaml(`a: ${text}`, 'a.yml').root, 'a');
function check(declaration, value) {
  assert.equal(checkParamSchema(node(declaration)), []);
  return checkParam(node(declaration), nodeValue(node(value)));
}

for (const [declaration, value, violations] of [
  ['', '[1]', []],
  ['{ default: 4, minimum: 1 }', '0', ['must be at least 1']],
  ['{ default: 4 }', 'four', ['must be a whole number, not text']],
  ['{ default: 1.0 }', '1.5', []],
  ['{ default: "{{ other }}" }', '[1]', []],
  ['{ type: string, default: null }', 'null', []],
  ['{ type: string, default: null }', '[]', ['must be text or empty, not a list']],
  ['{ type: string }', 'null', ['must be text, but has no value']],
  ['{ type: [string, null] }', 'null', []],
  ['{ type: string, enum: [1.10, yes] }', '1.10', []],
  ['{ enum: [red, green] }', 'gren', ['must be "red" or "green". Did you mean "green"?']],
  ['{ format: ipv4 }', '10.0.0.256', ['must be a valid ipv4']],
  [
    '{ type: string, minLength: 8, pattern: "^[a-z]+$" }',
    'A',
    ['must have at least 8 characters', 'must match the pattern ^[a-z]+$'],
  ],
  [
    '{ type: array, items: { type: object, properties: { name: { required: true }, port: { maximum: 9 } } } }',
    '[{ name: a, port: 10 }, {}]',
    ['must be at most 9 at [0].port', 'needs "name" at [1]'],
  ],
  ['{ $ref: "#/$defs/n", $defs: { n: { multipleOf: 2 } } }', '3', ['must be a multiple of 2']],
] as const) {
  test(`${declaration} given ${value}`, () => assert.equal(check(declaration, value).violations, violations));
}

test('text parameters get the spelling, and nested defaults are filled', () => {
  assert.is(check('{ type: string }', '1.10').value, '1.10');
  assert.is(check('{ default: a }', 'no').value, 'no');
  const { value } = check(
    '{ items: { properties: { port: { default: 80 }, mode: { type: string } } } }',
    '[{ mode: 0640 }]',
  );
  assert.equal(toJson(value), [{ mode: '0640', port: 80 }]);
});

test('a violation never holds a secret', () => {
  const { violations } = check('{ secret: true, type: string, minLength: 20, pattern: "^x", format: uri }', 'hunter2');
  assert.is(violations.length, 3);
  assert.not.match(violations.join(), 'hunter2');
});

test('text from the command line is read as the type asks', () => {
  const read = (declaration, text) => paramFromText(node(declaration), text);
  assert.equal(
    [read('{ default: 4 }', '8'), read('{ default: 4 }', 'x'), read('{ type: string }', '[1]')],
    [8, 'x', '[1]'],
  );
  assert.equal(read('{ type: boolean }', 'no'), new Spelled(false, 'no'));
  assert.equal([read('', 'false'), read('', 'null'), read('{ secret: true }', '007')], [false, 'null', '007']);
  assert.equal(
    [read('{ default: [] }', '[a, 1]'), read('{ default: [] }', 'a, 1'), read('{ default: [] }', '')],
    [['a', 1], ['a', 1], []],
  );
  assert.equal(toJson(read('{ type: object }', '{"a": 1}')), { a: 1 });
});

for (const [declaration, words] of [
  ['8080', '{ default: ... }'],
  ['{ type: int }', 'Write "integer"'],
  ['{ minimun: 1 }', 'Did you mean "minimum"?'],
  ['{ choices: [a] }', 'Write "enum"'],
  ['{ items: { properties: { a: { tpye: string } } } }', 'Did you mean "type"?'],
  ['{ pattern: "(" }', 'regular expression'],
  ['{ from: { url: x } }', 'env, file, command'],
  ['{ $ref: "#/missing" }', 'cannot be used'],
  ['{ $ref: "#" }', 'cannot be used'],
]) {
  test(`refuses the declaration ${declaration}`, () => {
    const found = checkParamSchema(node(declaration));
    assert.is(found.length, 1);
    assert.match(`${found[0].message} ${found[0].suggestion}`, words);
  });
}

test('the quick check accepts nothing that ajv refuses', () => {
  const [small, key] = [fc.integer({ min: 0, max: 2 }), fc.constantFrom('a', 'b', 'constructor')];
  const scalar = fc.constantFrom(0, 1, 1.5, 3, '', 'a', 'ab', '🙂', true, null);
  const { schema, data } = fc.letrec((tie) => ({
    data: fc.oneof(
      { maxDepth: 2 },
      scalar,
      fc.array(tie('data'), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom('a', 'b'), tie('data'), { noNullPrototype: true }),
    ),
    keyword: fc.oneof(
      { maxDepth: 2 },
      fc.tuple(
        fc.constantFrom(
          'minimum',
          'maximum',
          'exclusiveMinimum',
          'exclusiveMaximum',
          'minLength',
          'maxLength',
          'minItems',
          'maxItems',
          'minProperties',
        ),
        small,
      ),
      fc.tuple(fc.constant('type'), fc.constantFrom('string', 'integer', 'number', 'array', 'object', 'null')),
      fc.constantFrom(
        ['pattern', '^.$'],
        ['uniqueItems', true],
        ['enum', [1, 'a']],
        ['const', 'a'],
        ['additionalProperties', false],
      ),
      fc.tuple(fc.constant('required'), fc.tuple(key)),
      fc.tuple(fc.constantFrom('items', 'additionalProperties', 'propertyNames', 'not'), tie('schema')),
      fc.tuple(fc.constantFrom('anyOf', 'allOf', 'oneOf'), fc.tuple(tie('schema'), tie('schema'))),
      fc.tuple(fc.constant('properties'), fc.dictionary(key, tie('schema'), { maxKeys: 2 })),
    ),
    schema: fc.array(tie('keyword'), { minLength: 1, maxLength: 3 }).map(Object.fromEntries),
  }));
  const ajv = new Ajv({ strict: false, ownProperties: true });
  let accepted = 0;
  const property = fc.property(schema, fc.array(data, { minLength: 15, maxLength: 15 }), (rules, values) => {
    const quick = values.filter((value) => surelyValid(rules, value));
    accepted += quick.length;
    return quick.every((value) => ajv.validate(rules, value));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
  assert.ok(accepted > 1000);
});

test.run();
