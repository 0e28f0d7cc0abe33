import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import {
  evaluateCondition,
  hasJinja,
  references,
  renderText,
  renderValue,
  type LookUp,
} from '../../src/render/index.ts';
import { filters, tests } from '../../src/render/builtins/index.ts';
import { LazyMap, Spelled, toJson, type Value } from '../../src/spec/value.ts';
import { assert, suite } from '../support/index.ts';
import { errorOf, scopeOf } from './support.ts';

const test = suite('rendering');
const data = scopeOf({ s: 'text', l: [1], d: { port: 80 }, nothing: null });
const text = (template: string, scope = data) => renderText(template, scope);

test('a scalar keeps its spelling, and counts as its value', () => {
  const spelled: Record<string, Value> = {
    v: new Spelled(1.1, '1.10'),
    mode: new Spelled(644, '0644'),
    off: new Spelled(false, 'no'),
  };
  const scope: LookUp = (name) => spelled[name];
  assert.is(
    text(
      "{{ v }} {{ 'v' ~ v }} {{ [mode, off] | join }} {{ v.split('.') }} {{ v > 1 }} {{ [v, mode, off] | to_json }}",
      scope,
    ),
    "1.10 v1.10 0644no ['1', '10'] true [1.10, 644, false]",
  );
  assert.is(renderValue('{{ nope | default(mode) }}', scope), spelled.mode);
  assert.equal(renderValue('{{ 0644 }}', scope), spelled.mode);
  assert.is(evaluateCondition('off', scope), false);
  assert.is(evaluateCondition("v is version('1.9', '>')", scope), true);
});

test('only text that is exactly one expression keeps its type', () => {
  assert.equal(renderValue('{{ l + [2] }}', data), [1, 2]);
  assert.is(renderValue('{{ nothing }}', data), null);
  assert.is(renderValue('{{ d.port }}\n', data), '80\n');
  assert.is(renderValue('{{ d.port }}{{ 1 }}', data), '801');
  assert.is(renderValue('{{ d | to_json }}', data), '{"port": 80}');
});

test('data is never a template', () => {
  assert.is(text('{{ x }} {{ x | raw }}', scopeOf({ x: '{{ 1 }}' })), '{{ 1 }} {{ 1 }}');
});

test('what differs from Jinja2 on purpose', () => {
  assert.is(text('{{ a.b.c | default(1) }} {{ nothing.b is defined }}'), '1 false');
  assert.is(text("{{ 'ab c' | regex_replace('(\\w)\\b', '[\\1]') }}"), 'a[b] [c]');
  assert.is(text('${#a} ${#} ${#a[@]} {# gone #}{{ 1 }}'), '${#a} ${#} ${#a[@]} 1');
  assert.is(hasJinja('echo ${#a}'), false);
  assert.is(text('{% if true %}\r\na\r\n{% endif %}\r\n'), 'a\r\n');
  assert.is(text('#jinja2: lstrip_blocks: True\n  {% if true %}\n  a\n  {% endif %}\n'), '  a\n');
  assert.is(text('#jinja2: trim_blocks: False\na\n'), 'a\n');
  assert.is(text('{% set m = [] %}{{ m.append(1) }}{{ m | ansible.builtin.to_json }}'), '[1]');
});

test('only the keys that are needed are read, and what they throw passes through', () => {
  const failure = errorOf(() => text('{{ inner }}'));
  const lazy = new LazyMap(['good', 'bad'], (key) => {
    if (key === 'bad') throw failure;
    return 1;
  });
  const scope: LookUp = (name) => (name === 'm' ? lazy : lazy.get('bad'));
  assert.is(
    text("{{ m.good }} {{ 'bad' in m }} {{ m | length }} {{ m.keys() }} {{ m.get('good') }} {{ m is mapping }}", scope),
    "1 true 2 ['good', 'bad'] 1 true",
  );
  assert.is(renderValue('{{ m }}', scope), lazy);
  for (const template of ['  {{ m.bad | default(1) }}', '{{ other is defined }}'])
    assert.is(
      errorOf(() => text(template, scope)),
      failure,
    );
});

test('errors have a rule, a place and advice', () => {
  const cases: [string, string, string, string][] = [
    ['a {{ 1 ~ ‸nope }}', 'undefined-name', '"nope" is undefined', ''],
    ['{{ d.‸prot }}', 'undefined-name', 'd has no key "prot"', '"port"'],
    ['{{ ‸inventory_hostname }}', 'undefined-name', 'undefined', 'host.name'],
    ['a ‸{{ nothing }}', 'null-value', 'null', 'default'],
    ['docker ps --format ‸{{.Names}}', 'template-syntax', "another program's", '{% raw %}{{.Names}}{% endraw %}'],
    ["{{ ‸lookup('env', 'A') }}", 'unknown-function', 'lookup()', 'from:'],
    ['{% if false %}{{ s | ‸uper }}{% endif %}', 'unknown-filter', 'uper', '"upper"'],
    ['{{ l | ‸random }}', 'template-error', 'seed', 'same text'],
    ['{{ s | ‸match("a") }}', 'unknown-filter', 'match', 'is match'],
    ['a\n{% ‸if s %}b', 'template-syntax', 'no {% endif %}', ''],
    ['{% for a in l %}{% ‸endif %}', 'template-syntax', 'unexpected', 'endfor'],
    ['{% if s ‸= 1 %}{% endif %}', 'template-syntax', 'found "="', '=='],
    ['a ‸{{ s', 'template-syntax', 'no "}}"', 'raw'],
    ['{{ s ‸+ 1 }}', 'template-error', 'text and a number', '~'],
    ['{{ ‸l.append(1) }}', 'template-error', 'cannot change', 'copy()'],
    ['{{ 2 ‸** 64 }}', 'template-error', 'exact', ''],
  ];
  for (const [marked, rule, message, advice] of cases) {
    const error = errorOf(() => text(marked.replace('‸', '')));
    assert.equal([marked, error.rule, error.offset], [marked, rule, marked.indexOf('‸')]);
    assert.match(error.message, message);
    assert.ok((error.suggestion ?? '').includes(advice), `${marked}: ${error.suggestion}`);
  }
  assert.match(errorOf(() => evaluateCondition('{{ s }} == 1', data)).suggestion!, 'without braces');
});

test('an error in an included file names its place there', () => {
  const include = (file: string) => ({ file, source: '{% macro m() %}\n {{ nope }}{% endmacro %}' });
  const error = errorOf(() => renderText("{% from 'a.j2' import m %}{{ m() }}", data, { include }));
  assert.equal([error.message, error.offset], ['"nope" is undefined (in a.j2:2:5)', 29]);
});

test('references are the free names, with their paths and guards', () => {
  const found = (template: string, options = {}) =>
    references(template, 'text', options).map(
      ({ name, path, guarded, file }) => (file ? `${file}:` : '') + [name, ...path].join('.') + (guarded ? '?' : ''),
    );
  assert.equal(found("{{ a.b['c'][k].d }}{{ e.f.items() }}{{ g.h | default(i) }}{{ range(j) }}"), [
    'a.b.c',
    'k',
    'e.f',
    'g.h?',
    'i',
    'j',
  ]);
  assert.equal(found('{% for x in xs if x %}{{ loop.index }}{% set y = y %}{{ y }}{% endfor %}{{ x }}'), [
    'xs',
    'y',
    'x',
  ]);
  assert.equal(found('{% macro m(p, q=r) %}{{ p }}{{ caller() }}{{ m(z) }}{% endmacro %}{{ m(1) }}'), ['r', 'z']);
  assert.equal(found('{% if a is defined and a %}{{ a }}{{ b }}{% endif %}{{ a }}'), ['a?', 'a?', 'a?', 'b', 'a']);
  const include = (file: string) => ({ file, source: "{{ x }}{{ w }}{% include 'p' %}" });
  assert.equal(found("{% set x = 1 %}{% include 'p' %}", { include }), ['p:w']);
  assert.equal(references('not  a.b', 'condition'), [{ name: 'a', path: ['b'], offset: 5, guarded: false }]);
  assert.is(errorOf(() => references('{{ now() }}', 'text')).rule, 'unknown-function');
  assert.is(
    errorOf(() => references('{% include "p" %}', 'text', { include: (file) => ({ file, source: '{{' }) })).file,
    'p',
  );
});

test('to_yaml and to_json read back as the same value', () => {
  const json = fc.jsonValue({
    maxDepth: 3,
    stringUnit: fc.oneof(
      fc.constantFrom(...' :#-\'"\n1e.,[y?'.split('')),
      fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
    ),
  });
  for (const sample of fc.sample(json, { seed: 6, numRuns: 500 })) {
    const x = JSON.parse(JSON.stringify(sample));
    for (const pair of ['to_yaml | from_yaml', 'to_nice_yaml | from_yaml', 'to_nice_json | from_json']) {
      assert.equal(toJson(renderValue(`{{ x | ${pair} }}`, scopeOf({ x }))), x);
    }
  }
});

test('the manual names every filter and test', () => {
  const manual = readFileSync(new URL('../../docs/templating.md', import.meta.url), 'utf8');
  const names = [...filters.keys(), ...tests.keys()].filter((name) => /^\w/.test(name));
  assert.equal(
    names.filter((name) => !manual.includes(`\`${name}\``)),
    [],
  );
});

test.run();
