import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { JinjaError } from '../../src/render/index.ts';
import { assert, suite, tempDir } from '../support/index.ts';
import { execute, render } from './support.ts';

const test = suite('quoting contexts', { needs: ['proc', 'busybox'] });

const SHELLS = ['dash', 'bash', 'busybox'];

/** A template, what it prints with § for the value, and the shells that have its syntax. */
const CONTEXTS: [string, string, string[]?][] = [
  ['p {{ x }}', '<§>'],
  ['p a{{ x }}b {{ x }}{{ x }} {{ x | quote }}', '<a§b><§§><§>'],
  ['p "a {{ x }}" \'a {{ x }} $b\' "\'{{ x }}\'" \'"{{ x }}"\'', '<a §><a § $b><\'§\'><"§">'],
  ["p $'\\t{{ x }}\\'{{ x }}\\t'", "<\t§'§\t>", ['bash', 'busybox']],
  ['cat <<EOF\n{{ x }}\n"{{ x }}" \'{{ x }}\' \\$ E{{ x }}.\nEOF', '§\n"§" \'§\' $ E§.\n'],
  ["cat <<'EOF'\n{{ x }}\n$a `b` \\{{ x }} ${{ x }} \\\nEOF\np {{ x }}", '§\n$a `b` \\§ $§ \\\n<§>'],
  ['cat <<-"E F"\n\t{{ x }}\n\tE F', '§\n'],
  ["cat <<A; cat <<\\B; p {{ x }} # it's\n1{{ x }}\nA\n2'{{ x }}\nB\np {{ x }}", "1§\n2'§\n<§><§>"],
  ["cat <<EOF\n$(p {{ x }} '{{ x }}') `p {{ x }}` ${u:-{{ x }}}\nEOF", '<§><§> <§> §\n'],
  ['p "$(p {{ x }} "$(p \'{{ x }}\')")" "$(cat <<\'E\'\n){{ x }}.\nE\n)"', '<<§><<§>>><)§.>'],
  ['p "`p {{ x }} \\"{{ x }}\\" \'{{ x }}\'`"; a=`p "\\`p {{ x }}\\`"`; p "$a"', '<<§><§><§>><<<§>>>'],
  ['p ${u:-{{ x }}} "${u:-{{ x }}}" "${u:-"{{ x }}"}" ${u:-\'{{ x }}\'} "${u:-\'{{ x }}\'}"', "<§><§><§><§><'§'>"],
  ['a={{ x }}end; p "${a#{{ x }}}" ${a#{{ x }}} "${a#\'{{ x }}\'}"', '<end><end><end>'],
  ['case {{ x }} in {{ x }}) p same;; *) p other;; esac; case zz in (a|{{ x }}) p glob;; esac', '<same>'],
  ['p "$(case a in a) p {{ x }};; b) p;; esac; p {{ x }}) {{ x }}"', '<<§><§> §>'],
  ['# it\'s {{ x }} "\np {{ x }} a#{{ x }} # {{ x }}', '<§><a#§>'],
  [
    'a=v; p \\{{ x }} "\\{{ x }}" ${{ x }} "${{ x }}" $a{{ x }} "$a{{ x }}" ${#a}{{ x }}',
    '<§><\\§><$§><$§><v§><v§><1§>',
  ],
  ['a={{ x }} b="{{ x }}"; export c={{ x }}; p "$a" "$b" "$c"', '<§><§><§>'],
  ['p $((1 << 2)) {{ x }} $(( (1) + $(p {{ x }} >/dev/null; echo 1) ))\np {{ x }}', '<4><§><2><§>'],
  ['f() { p "$1" {{ x }}; }; for i in {{ x }}; do (f "$i"); done', '<§><§>'],
  ['p {{ x }}>&1; p \\\n{{ x }}', '<§><§>'],
  ['{% for i in [x, x] %}{% if true %}p "{{ i }}";{% endif %}{% endfor %} p {{ [x, x] }}', '<§><§><§><§>'],
  [
    "{% macro m(a) %}p '{{ a }}'{% endmacro %}{% set b %}{{ m(x) }} {{ x }}{% endset %}{{ b }}; {{ b | raw }}",
    '<§><§><§><§>',
  ],
  ['p {{ \'"\' | raw }}a {{ x }}"', '<a §>'],
  [
    '[[ {{ x }} == {{ x }} && zz != {{ x }} ]] && a=({{ x }} b) && p "${a[0]}" && cat <<< {{ x }} <(:) - ',
    '<§>§\n',
    ['bash'],
  ],
];

const TRICKY = [
  '',
  ' ',
  'a',
  '2',
  'EOF',
  'A',
  'B',
  'E',
  'esac',
  'a=b',
  '-n',
  '*',
  '?*',
  '~',
  '\\',
  "'",
  '"',
  '\n',
  '\nEOF\n',
  '\tE F',
  'URK_END',
  '$(touch run)',
  '`touch run`',
  '; touch run #',
  '$a',
  '}',
  ')',
  '{a,b}',
  '!',
  'é😀',
  '\r',
  '\x01\x7f',
  '\u0081\u0088',
];

test('any string arrives unchanged in every context', async () => {
  const piece = fc.oneof(
    fc.constantFrom(...TRICKY),
    fc.string({ unit: 'binary', maxLength: 3 }),
    fc.string({ maxLength: 4 }),
  );
  const strings = fc.array(piece, { maxLength: 4 }).map((parts) => parts.join('').replaceAll('\0', ''));
  const values = [...TRICKY, ...fc.sample(strings, { seed: 2, numRuns: 15 })];
  // Contexts that start processes are slow, so they get the values joined, and those that could end a here-document.
  const few = ['', 'a', 'A', 'E', 'EOF', 'URK_END', '\\', values.join(''), values.toReversed().join('\n')];
  const wrong: unknown[] = [];
  for (const shell of SHELLS) {
    const cases = CONTEXTS.filter(([, , shells = SHELLS]) => shells.includes(shell)).flatMap(([text, printed]) =>
      (/cat |\$\(|`/.test(text) ? few : values).map((x) => ({ text, x, expected: printed.split('§').join(x) })),
    );
    const cwd = tempDir({ bait: '' });
    const { stdout, stderr } = await execute(
      shell,
      cases.map(({ text, x }) => `${render(text, { x }).code}\nprintf '\\0'\n`).join(''),
      cwd,
    );
    const outputs = stdout.split('\0');
    wrong.push(
      ...cases
        .map((each, index) => ({ shell, ...each, actual: outputs[index] }))
        .filter(({ actual, expected }) => actual !== expected)
        .slice(0, 3),
    );
    assert.is(stderr.slice(0, 500), '');
    assert.not.ok(existsSync(join(cwd, 'run')));
  }
  assert.equal(wrong, []);
});

test('no arrangement of shell syntax runs a value, or loses one', async () => {
  const syntax = [
    ' ',
    ' ',
    '\n',
    '"',
    "'",
    '`',
    '\\',
    '$',
    '$(',
    ')',
    '(',
    '${u:-',
    '${u#',
    '}',
    '$((',
    '))',
    "$'",
    '#',
    ';',
    ';;',
    'case a in ',
    'esac',
    '<<E\n',
    "<<'E'\n",
    '\nE\n',
    'p ',
    'a=',
    '[[ ',
    ' ]]',
    '{{ x }}',
    '{{ x }}',
    '{{ x }}',
  ];
  const texts = fc.sample(fc.array(fc.constantFrom(...syntax), { minLength: 2, maxLength: 9 }), {
    seed: 3,
    numRuns: 2500,
  });
  const x = `a[$(touch run)] \`touch run\` ';touch run;' ";touch run;"\nE\ntouch run\n`;
  const codes = texts.flatMap((parts) => {
    try {
      const { code, meaning } = render(`p ${parts.join('')}`, { x });
      assert.equal(
        meaning.filter((_, index) => index % 2 === 1),
        parts.filter((part) => part === '{{ x }}').map(() => x),
      );
      assert.not.match(code, '\0');
      return meaning.length > 1 ? [code] : [];
    } catch (error) {
      if (error instanceof JinjaError) return [];
      throw error;
    }
  });
  assert.ok(codes.length > 300);
  const cwd = tempDir(Object.fromEntries(codes.slice(0, 200).map((code, index) => [`${index}.sh`, code])));
  for (const shell of SHELLS) await execute(shell, 'for file in *.sh; do (. "./$file"); done', cwd);
  assert.not.ok(existsSync(join(cwd, 'run')));
});

test.run();
