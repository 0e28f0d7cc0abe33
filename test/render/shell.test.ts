import { join } from 'node:path';
import { literalShell } from '../../src/render/index.ts';
import type { Json } from '../../src/spec/value.ts';
import { assert, run, suite, tempDir } from '../support/index.ts';
import { errorOf, execute, render } from './support.ts';

const test = suite('values in shell text');

test('a list gives one word per item, and a choice with no else gives none', async () => {
  const { code } = render("p {{ l }} {{ [] }} {{ '-v' if false }} {{ '' }} {{ 1.0 }}", { l: ['a b', '', '*', 2] });
  assert.is((await execute('dash', code)).stdout, '<a b><><*><2><><1.0>');
});

test('a harmless value does not become a keyword, an assignment or a range', async () => {
  const { code } = render('{{ a }} 2>/dev/null || p "$v"; {{ b }} 2>/dev/null || p b; p [{{ c }}]ait {z,{{ d }}}', {
    a: 'v=1',
    b: 'if',
    c: 'a-c',
    d: 'x,y',
  });
  assert.is((await execute('bash', code)).stdout, '<><b><[a-c]ait><z><x,y>');
});

test('values are not exported, and lines keep their numbers', async () => {
  const { code } = render('#!/bin/bash\n: {{ x }}\necho $LINENO; env | grep -c private', { x: 'private\n\nvalue' });
  assert.is((await run('bash', ['-s'], { input: code })).stdout, '3\n0\n');
  assert.ok(code.startsWith('#!/bin/bash\n'));
});

test("no line of a quoted here-document ends it but the user's own delimiter", async () => {
  const { code } = render("cat <<'E'\nURK_END\n{{ x }} $a\nE\n", { x: 'b c' });
  assert.is((await execute('dash', code)).stdout, 'URK_END\nb c $a\n');
});

test('arithmetic takes whole numbers only', async () => {
  assert.is((await execute('dash', render('p $(({{ n }} + {{ m }}))', { n: '40', m: 2 }).code)).stdout, '<42>');
  for (const text of [
    'echo $(({{ x }}))',
    '(( {{ x }} ))',
    'echo $[{{ x }}]',
    'echo ${a:{{ x }}}',
    'echo ${a[{{ x }}]}',
    'a[{{ x }}]=1',
    '[[ {{ x }} -eq 1 ]]',
    '[[ 1 -lt "{{ x }}" ]]',
    'let a={{ x }}',
    'for ((i={{ x }};;)); do :; done',
    'echo $(( ${u:-{{ x }}} ))',
  ]) {
    for (const x of ['a', 'a[$(id)]', '1+a[$(id)]'])
      assert.match(errorOf(() => render(text, { x })).message, 'whole number', text);
  }
});

test('what cannot stay text is refused at its tag', () => {
  const cases = [
    ['echo {{ nul }}', 'NUL'],
    ['cat <<{{ x }}\na', 'delimiter'],
    ['echo ${a{{ x }}}', 'name a shell variable'],
    ['a={{ l }}', 'several words'],
    ['echo "{{ l }}"', 'several words'],
    ['echo > {{ l }}', 'several words'],
    ['echo {{ {"a": 1} }}', 'not a shell word'],
    ["echo {{ l | map('quote') | join(' ') }}", 'quotes'],
    ['#!/bin/sh {{ x }}\n', '#! line'],
    ['#!/usr/bin/env python3\nprint("{{ x }}")', 'not for a shell'],
    ['#!/usr/bin/env python3\nprint({{ l }})', 'not for a shell'],
  ];
  for (const [text, message] of cases) {
    const error = errorOf(() => render(text!, { x: 'a b', l: ['a', 'b'], nul: 'a\0' }));
    assert.match(error.message, message!);
    assert.equal([error.rule, error.offset], ['unsafe-shell', text!.indexOf('{{')]);
  }
  assert.match(errorOf(() => render('{% filter upper %}echo {{ x }}{% endfilter %}', { x: 'a' })).message, 'filter');
  assert.match(errorOf(() => render('rm -r /srv/{{ x }}', { x: null })).message, 'null');
  assert.match(errorOf(() => literalShell('a\0')).message, 'NUL');
});

test('another interpreter gets harmless values, JSON and raw code', async () => {
  const x = 'a"\'\n\\ $b';
  const { code } = render(
    '#!/usr/bin/env node\nprocess.stdout.write("{{ n }}" + {{ x | tojson }} + {{ "(1 + 1)" | raw }})',
    { n: 'v1.2', x },
  );
  assert.is((await run(process.execPath, [join(tempDir({ script: code }), 'script')])).stdout, `v1.2${x}2`);
});

test('the meaning, which is hashed, stays as it is', () => {
  const meaning = (text: string, x: Json) => render(text, { x }).meaning;
  assert.equal(meaning('echo {{ x }}', 'a'), literalShell('echo a').meaning);
  assert.equal(meaning('echo {{ x }} "{{ x }}" \'{{ x | quote }}\'', 'a=/b:c@%+,.-_'), [
    'echo a=/b:c@%+,.-_ "a=/b:c@%+,.-_" \'a=/b:c@%+,.-_\'',
  ]);
  assert.equal(meaning("cat <<'E'\n{{ x }}\nE\n", 80), ["cat <<'E'\n80\nE\n"]);
  assert.equal(meaning('echo {{ x }}', 'a b'), ['echo ', 'a b', '']);
  assert.equal(meaning('echo {{ x }}', ''), ['echo ', '', '']);
  assert.equal(meaning('echo {{ x }}', ['a', 'b c', 'd']), ['echo a ', 'b c', ' d']);
  assert.equal(meaning('echo {{ x | raw }}', 'a b'), ['echo a b']);
  // Written in, each of these would be another command.
  assert.equal(meaning('echo $a{{ x }}', 'b'), ['echo $a', 'b', '']);
  assert.equal(meaning('echo {{ x }}>f', 2), ['echo ', '2', '>f']);
  assert.equal(meaning('{{ x }} b', 'a=1'), ['', 'a=1', ' b']);
  assert.equal(meaning('cat <<E\n{{ x }}\nE', 'E'), ['cat <<E\n', 'E', '\nE']);
  assert.is(render('echo "{{ x }}"', { x: 'a b' }).display, 'echo "a b"');
});

test.run();
