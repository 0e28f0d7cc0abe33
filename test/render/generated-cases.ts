import fc from 'fast-check';
import type { Case } from './ansibles.ts';

const words = (text: string): string[] => text.trim().split(/\s+/);
const oneOf = (choices: readonly string[]) => fc.constantFrom(...choices);

const SCALARS = [
  ...words(
    `0 1 7 -3 +5 0644 0x1F 08 0o17 1e3 1.10 2.0 .5 1.5e+3 1_000 1:30 yes No on OFF true false ~ abc '1' 'yes' '' '0644' é`,
  ),
  '"it\'s"',
  '"two words"',
  '"line\\n"',
  '"one\\ntwo"',
  '"a: b"',
  '"[1, 2]"',
  `"${'a long sentence, which is folded '.repeat(4)}here"`,
];

const { yaml } = fc.letrec<{ yaml: string }>((tie) => ({
  yaml: fc.oneof(
    { maxDepth: 3 },
    { weight: 2, arbitrary: oneOf(SCALARS) },
    fc.array(tie('yaml'), { maxLength: 4 }).map((items) => `[${items.join(', ')}]`),
    fc
      .array(tie('yaml'), { maxLength: 3 })
      .map((items) => `{${items.map((item, index) => `${'zak'[index]}: ${item}`).join(', ')}}`),
  ),
}));

const ATOMS = [...words(`a b a b l m l m nope 2 0 1.5 true none 'x' '' [] [1,'x'] {'k':none} (1,2) '\\1' 'a\\nb'`)];
const FORMS = [
  ...words(`
    string int float bool length list first last upper trim abs round(1) quote to_json to_nice_json tojson to_yaml
    to_nice_yaml to_nice_yaml(indent=2) pprint join(',') default('d') default('d',true) default(none) ternary('y','n')
    flatten dictsort dict2items zip(l)|list unique|list sort reverse|list map('string')|list select|list b64encode
    comment indent(2) replace('a','b') regex_replace('(a)','<\\1>') regex_replace('(a)','<\\\\1>') regex_search('b')
    combine({'n':1}) hash('md5') to_json|from_json to_yaml|from_yaml mandatory urlencode random(seed='s')`).map(
    (filter) => `(X | ${filter})`,
  ),
  ...words('defined none string number integer mapping sequence iterable boolean truthy').map(
    (test) => `(X is ${test})`,
  ),
  ...words('~ + * == < and or in').map((operator) => `(X ${operator} Y)`),
  '(X if Y else 0)',
  '[X, Y]',
  "{'v': X}",
  '(X)[0]',
  '(X).z',
  "('%s' % X)",
  "('%04o' | format(X))",
  "'{}'.format(X)",
  "([X, nope] | select('defined') | list)",
  "query('items', X)",
  "query('dict', X)",
  "lookup('list', X, Y)",
  "query('nested', l, [X])",
  "query('together', l, [X])",
  "query('indexed_items', [X])",
];

const { expression } = fc.letrec<{ expression: string }>((tie) => ({
  expression: fc.oneof({ maxDepth: 2 }, oneOf(ATOMS), {
    weight: 4,
    arbitrary: fc
      .tuple(oneOf(FORMS), tie('expression'), tie('expression'))
      .map(([form, x, y]) => form.replace(/\b[XY]\b/g, (name) => (name === 'X' ? x : y))),
  }),
}));

const TEXTS = [
  '{{ X }}',
  '{{ X }}',
  '{{ X }}\n',
  '<{{ X }}>\n\n',
  '[{{ X }}]',
  '{% if X %}{{ a }}{% endif %}\n',
  '{% set v = X %}\n{{ v }}',
  '{% set v %}{{ X }}{% endset %}{{ [v] }}',
  '{% macro f(v) %}{{ v }}{% endmacro %}{{ [f(X)] }}',
  '{% for v in [X] %}\n{{ v }}\n{% endfor %}\n',
];

/** Each generated text is either the file itself, or a variable whose value the file shows. */
export const generatedCase: fc.Arbitrary<Case> = fc
  .record({ a: yaml, b: yaml, text: oneOf(TEXTS), expression, asVariable: fc.boolean() })
  .map(({ a, b, text, expression, asVariable }) => {
    const jinja = text.replace('X', () => expression);
    const vars = `a: ${a}\nb: ${b}\nl: [3, b, A]\nm: {z: 1, a: [no, ~]}\n`;
    if (!asVariable) return { text: jinja, vars };
    return { text: "<{{ [c | default('undefined')] }}>", vars: `${vars}c: ${JSON.stringify(jinja)}\n` };
  });
