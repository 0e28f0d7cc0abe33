import fc from 'fast-check';
import { dump } from 'js-yaml';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { child, nodeValue, valueNode } from '../../src/spec/node-value.ts';
import { SpecError } from '../../src/model/problem.ts';
import { Spelled, toJson } from '../../src/spec/value.ts';
import { parseYaml } from '../../src/spec/yaml/parse.ts';
import { refusal } from './refusal.ts';

const parse = (text, options) => parseYaml(text, 'a.yml', options);
const json = (text) => toJson(nodeValue(parse(text).root));
const at = ({ line, column }) => `${line}:${column}`;

test('a scalar is Spelled only where it would print differently', () => {
  const value = (text) => child(parse(`a: ${text}`).root, 'a').value;
  for (const plain of [644, 1.5, -3, true, false, null]) assert.is(value(String(plain)), plain);
  const spelled = {
    '0644': 644,
    '1.10': 1.1,
    '0x1F': 31,
    '1e3': 1000,
    yes: true,
    Off: false,
    True: true,
    '12345678901234567890123': 1.2345678901234568e22,
  };
  for (const [text, meaning] of Object.entries(spelled)) assert.equal(value(text), new Spelled(meaning, text));
  for (const text of ['2024-01-02', '22:22', '1_000', '1.2.3', 'y', '12e45678', '.inf']) assert.is(value(text), text);
  assert.equal([value('"0644"'), value('!!str yes'), value('!!int "3"'), value('')], ['0644', 'yes', 3, null]);
});

test('keys keep their spelling and order', () => {
  const { root } = parse('10: a\n2: b\n1.10: c\non: d\nnull: e\n__proto__: f');
  assert.equal([...root.entries.keys()], ['10', '2', '1.10', 'on', 'null', '__proto__']);
});

test('written keys win over merged ones, and earlier merges over later', () => {
  assert.equal(json('a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {z: 3, <<: [*a, *b], x: 4}').c, { x: 4, y: 1, z: 3 });
});

test('an empty file has no root, and empty documents do not count', () => {
  for (const text of ['', '\n', '# note\n', '---\n', '---\n...\n']) assert.is(parse(text).root, undefined);
  assert.equal(json('---\na: 1\n---\n'), { a: 1 });
});

test("a closing bracket may stand at its key's indent, and places stay true", () => {
  const text = 'a:\n  b: [\n    1,\n  ]\n  c: {\n    d: [\n    2\n  ], e: 3\n  }\nf: 4';
  assert.equal(json(text), { a: { b: [1], c: { d: [2], e: 3 } }, f: 4 });
  const { place } = child(child(child(parse(text).root, 'a'), 'c'), 'e');
  assert.equal(place, { file: 'a.yml', line: 8, column: 9, excerpt: '  ], e: 3' });
});

test('!vault and !unsafe are kept, the latter on everything inside', () => {
  const { root } = parse('a: !vault |\n  $ANSIBLE_VAULT\nb: !unsafe "{{ x }}"\nc: !unsafe\n  - 1');
  assert.equal(
    [child(root, 'a').tag, child(root, 'b').tag, child(root, 'c').items[0].tag],
    ['!vault', '!unsafe', '!unsafe'],
  );
  assert.is(child(root, 'c').items[0].value, 1);
});

test('placeAt finds a character in every style of scalar', () => {
  for (const text of [
    'a: one X',
    'a: one\n  two X',
    "a: 'it''s X'",
    'a: "\\t\\u00e9\\"\\U0001F642 \\\n   X"',
    'a: |\n  one\n\n    X\n',
    'a: >- # note\n  one\n  two X\n',
  ]) {
    const node = child(parse(text).root, 'a');
    const { excerpt, column } = node.placeAt(node.value.indexOf('X'));
    assert.is(excerpt[column - 1], 'X', text);
    assert.is(at(node.place), '1:4', text);
  }
});

for (const [text, rule, place, words] of [
  ['x: 1\na: {{ x }}', 'unquoted-template', '2:4', 'a: "{{ x }}"'],
  ['x: 1\na: {{ x }}/b', 'unquoted-template', '2:11', 'a: "{{ x }}/b"'],
  ['x: 1\na: {{ x | default("b") }}', 'unquoted-template', '2:4', `a: '{{ x | default("b") }}'`],
  ['- file: { path: /a/{{ x }}, mode: 1 }', 'unquoted-template', '1:20', '"/a/{{ x }}"'],
  ['a: [{{ x }}]', 'unquoted-template', '1:5', '"{{ x }}"'],
  ['- a\n- ! test -f x', 'yaml-tag', '2:3', '- "! test -f x"'],
  ['a: !secret b', 'yaml-tag', '1:4', '!vault'],
  ['- shell: echo a: b', 'syntax', '1:16', '- shell: "echo a: b"'],
  ['- [ -f x ] && y', 'syntax', '1:12', '- "[ -f x ] && y"'],
  ['a:\n  - [ -f x ] && y', 'syntax', '2:14', '- "[ -f x ] && y"'],
  ['a:\n  - "$HOME/x" y', 'syntax', '2:15', `- '"$HOME/x" y'`],
  ['a: *.conf', 'syntax', '1:4', 'a: "*.conf"'],
  ['a: "\\d+"', 'syntax', '1:6', 'single quotes'],
  ['a: [1\nb: 2', 'syntax', '2:1', 'still open'],
  ['a:\n\tb: 1', 'syntax', '2:1', 'tab'],
  ['a:\n\u00a0\u00a0b: 1', 'odd-space', '2:1', 'non-breaking'],
  ['a: 1\nb:\u00a02\nc: 3', 'odd-space', '2:3', 'non-breaking'],
  ['a: “{{ x }}: y”', 'syntax', '1:12', 'typographic'],
  ['```yaml\na: 1\n```', 'syntax', '1:1', 'Markdown'],
  ['a: 1\na: 2', 'duplicate-key', '2:1', 'twice'],
  ['a: 1\n---\nb: 2', 'syntax', '3:1', 'second YAML document'],
  ['a: &a [*a]', 'syntax', '1:8', 'inside the value'],
  ['a: {<<: 1}', 'syntax', '1:5', 'takes a map'],
]) {
  test(`refuses ${JSON.stringify(text)}`, () => {
    const problem = refusal(() => parse(text));
    assert.equal([problem.rule, at(problem.place)], [rule, place]);
    assert.match(`${problem.message} ${problem.suggestion}`, words);
  });
}

for (const [text, rule, place] of [
  ['- echo #1', 'comment-in-text', '1:8'],
  ['- echo "a # b"', 'comment-in-text', '1:11'],
  ['colour: #fff', 'comment-in-text', '1:9'],
  ['path: “/etc/motd”', 'smart-quotes', '1:7'],
  ['- echo a\u00a0b', 'odd-space', '1:9'],
  ['- echo a\n  - echo b', 'joined-lines', '2:3'],
]) {
  test(`warns of ${JSON.stringify(text)}`, () => {
    assert.equal(
      parse(text).warnings.map((warning) => [warning.rule, at(warning.place)]),
      [[rule, place]],
    );
  });
}

test('a comment in JSON is named, and never read as text', () => {
  for (const text of ['{\n  // note\n  "a": 1\n}', '{ "a": [\n  // note\n  "b"] }', '{ "a":\n1 /* note */ }']) {
    const { message, place } = refusal(() => parseYaml(text, 'a.json'));
    assert.equal([message, at(place)], ['JSON has no comments', '2:3']);
  }
});

test('ordinary comments and quoted text raise no warning', () => {
  const text = `a: 1 #one\nb: # none\nc:\n  - echo "hi" # it's fine\n  - echo it's   # fine\n  - "echo #1 “a”\u00a0"`;
  assert.equal(parse(text).warnings, []);
});

test('nothing of a secret file reaches a problem', () => {
  for (const text of [
    'a: !hunter2',
    'a: !hunter2{',
    'a: !hunter2!x y',
    'a: *hunter2',
    'a: {{hunter2}}',
    'a: hunter2: x',
    'a: [x{{hunter2}}]',
    'hunter2: 1\nhunter2: 2',
  ]) {
    assert.not.match(JSON.stringify(refusal(() => parse(text, { secret: true }))), 'hunter2', text);
  }
  assert.not.match(JSON.stringify(parse('a: hunter2 #1', { secret: true }).warnings), 'hunter2');
});

test('any JSON value reads back from JSON, tab-indented JSON and YAML', () => {
  const property = fc.property(fc.jsonValue({ maxDepth: 3 }), (value) => {
    const expected = JSON.stringify({ value });
    const plain = JSON.parse(expected);
    for (const text of [expected, JSON.stringify(plain, null, '\t'), dump(plain)]) {
      const read = nodeValue(parse(text).root);
      assert.is(JSON.stringify(toJson(read)), expected);
      assert.is(JSON.stringify(toJson(nodeValue(valueNode(read, { file: 'x', line: 1, column: 1 })))), expected);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('any text is read or refused with a place', () => {
  const pieces = [
    'a',
    ': ',
    '- ',
    '\n',
    '  ',
    '\t',
    '[',
    ']',
    '{',
    '}',
    '"',
    "'",
    '&x ',
    '*x',
    '! ',
    '!!int ',
    '|\n',
    '? ',
    ',',
    '#',
    '<<',
    '---\n',
    '\\',
  ];
  const property = fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 14, size: 'max' }), (parts) => {
    try {
      parse(parts.join(''));
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      assert.ok(error.problems.every(({ place }) => place.line >= 1 && place.column >= 1));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 4000 });
});

test.run();
