import fc from 'fast-check';
import { renderText } from '../../src/render/index.ts';
import { filters, tests } from '../../src/render/builtins/index.ts';
import { assert, suite } from '../support/index.ts';
import { attempt, errorOf, scopeOf } from './support.ts';

const test = suite('templates that nobody has checked');
const data = scopeOf({ s: 'text', l: [1], d: { port: 80 }, nothing: null });
const text = (template: string) => renderText(template, data);

test('nothing of JavaScript can be reached', () => {
  for (const key of [
    'constructor',
    '__proto__',
    'prototype',
    'toString',
    'valueOf',
    'name',
    'call',
    'pieces',
    'fault',
    'size',
    'text',
  ]) {
    for (const target of [
      's',
      'l',
      'd',
      '1.0',
      'range',
      'nope',
      'm',
      'm()',
      'loop',
      'namespace()',
      '(s | raw)',
      'joiner()',
    ]) {
      const within = (expression: string) =>
        `{% macro m() %}{% endmacro %}{% for _ in l %}{{ ${expression} }}{% endfor %}`;
      assert.is(text(within(`${target}['${key}'] is defined`)), 'false');
      errorOf(() => text(within(`${target}.${key}('return 1')`)));
    }
    errorOf(() => text(`{{ ${key}() }}`));
    errorOf(() => text(`{{ [s] | select('${key}') }}`));
  }
  errorOf(() => text('{{ range.constructor("return process")() }}'));
  errorOf(() => text('{{ a");process.exit(1);(" }}'));
  assert.is(
    text("{{ {'__proto__': {'a': 1}} | combine({'constructor': 2}) | to_json | from_json }}"),
    "{'__proto__': {'a': 1}, 'constructor': 2}",
  );
});

test('runaway templates are stopped', () => {
  const doubled = '{% set n = namespace(v=[1]) %}{% for _ in range(60) %}{% set n.v = [n.v, n.v] %}{% endfor %}';
  for (const template of [
    '{{ range(10 ** 12) }}',
    "{{ 'a' * 10 ** 10 }}",
    '{{ [1] * 10 ** 10 }}',
    "{{ '%9999999999s' % 1 }}",
    "{{ 'a\\nb' | indent(10 ** 10) }}",
    '{% for a in range(9999) %}{% for b in range(9999) if false %}{% endfor %}{% endfor %}',
    "{% set n = namespace(v='a') %}{% for _ in range(60) %}{% set n.v = n.v ~ n.v %}{% endfor %}",
    `${doubled}{{ n.v }}`,
    `${doubled}{{ n.v | flatten }}`,
    '{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}',
    '{% set a = [] %}{% do a.append(a) %}{{ a }}',
    `{{ ${'('.repeat(50_000)} }}`,
    "{% include 'self' %}",
    "{{ ('a' * 60 ~ '!') is match('(a+)+$') }}",
  ]) {
    const include = (file: string) => ({ file, source: template });
    assert.is(errorOf(() => renderText(template, data, { include })).rule, 'render-limit', template.slice(0, 200));
  }
  assert.is(text('{% for i in range(100000) %}{{ i % 10 }}{% endfor %}').length, 100_000);
});

test('any text gives a result or a JinjaError', () => {
  const words = [
    '{{',
    '}}',
    '{%',
    '%}',
    '{#',
    '#}',
    '-',
    ' ',
    ...'if else endif for in endfor set endset macro endmacro call raw endraw include from import with is not s l d 1 ( ) [ ] { } , . : | = "a" \' upper'
      .split(' ')
      .map((word) => `${word} `),
  ];
  const soup = fc.array(fc.constantFrom(...words), { maxLength: 10 }).map((parts) => parts.join(''));
  for (const [start, rest] of fc.sample(
    fc.tuple(fc.constantFrom('{{ ', '{% ', '{% if s %}{% ', '{% for a in l %}'), soup),
    { seed: 4, numRuns: 2000 },
  )) {
    for (const end of ['', ' }}', ' %}']) attempt(() => text(start + rest + end));
  }
});

test('any filter or test, on anything, gives a result or a JinjaError', () => {
  const values = ['s', 'l', 'd', 'nothing', 'nope', '0', '-1', '2.5', '400', "''", "'%c('", '[d, [s]]'];
  const uses = [
    ...[...filters.keys()].map((name) => `| ${name}`),
    ...[...tests.keys()].filter((name) => /^\w/.test(name)).map((name) => `is ${name}`),
  ];
  const value = fc.constantFrom(...values);
  for (const [input, use, args] of fc.sample(
    fc.tuple(value, fc.constantFrom(...uses), fc.array(value, { maxLength: 3 })),
    { seed: 5, numRuns: 6000 },
  )) {
    assert.not.match(
      attempt(() => text(`{{ ${input} ${use}(${args.join(', ')}) }}`)) ?? '',
      /undefined|NaN|\[object/,
      `${input} ${use}(${args.join(', ')})`,
    );
  }
});

test.run();
