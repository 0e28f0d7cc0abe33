import fc from 'fast-check';
import { renderText } from '../../src/render/index.ts';

/** Each turns the text X into other text. */
const TRANSFORMS = [
  ...`upper lower title capitalize reverse trim string quote escape urlencode regex_escape b64encode md5 sha1 to_uuid
    to_json tojson to_yaml to_nice_json comment center(60) indent(2,true) wordwrap(9) hash('sha256') basename
    b64encode('utf-16-le') truncate(14,true,'',0) replace('-','_') regex_replace('([a-z])','\\\\1.') default('unset')
    list|join('.') list|reverse|join split('-')|last split('-')|map('upper')|join('+') batch(3)|map('join')|join('/')
    b64encode|b64decode to_json|from_json regex_findall('[a-z]{2}')|join urldecode
    password_hash('sha256','salt',rounds=1000) list|shuffle(seed=1)|join list|slice(2)|map('join')|join('/')
    dict_kv('key')|json_query('reverse(key)')`
    .split(/\s+/)
    .map((filter) => `(X | ${filter})`),
  `('app:' ~ X)`,
  `(X + '@db/app')`,
  `X[2:]`,
  `X[::-1]`,
  `X[::2]`,
  `(X[:2] ~ '=' ~ X[2:4] ~ '=' ~ X[4:6] ~ '=' ~ X[6:8])`,
  `X.upper()`,
  `X.replace('k', 'KK')`,
  `'<{}>'.format(X)`,
  `('%.12s' % X)`,
  `('%r' % (X,))`,
  `([X, 'beside'] | string)`,
  `({'key': X, 'port': 80} | to_nice_yaml)`,
  `({'key': X} | urlencode)`,
  `({'key': X} | to_json | b64encode | b64decode | from_json).key`,
  `([{'key': X}] | map(attribute='key') | map('b64encode') | first)`,
  `({X: 1} | dict2items | first).key`,
  `([X, 'beside'] | json_query('join(\`"-"\`, @)'))`,
  `((2 ** 50) | random(seed=X) | string)`,
  `(true | ternary(X, 'other'))`,
];

/** Each prints the expression X. */
const PRINTINGS = [
  '{{ X }}',
  'key={{ X }};',
  '{% set y = X %}{{ y }}',
  '{% set y %}{{ X }}{% endset %}{{ y | upper }}',
  '{% macro m(y) %}{{ y | reverse }}{% endmacro %}{{ m(X) }}',
  '{% for y in X[:40] | replace("\\n", "") %}{{ y }}.{% endfor %}',
  '{% set n = namespace(y="") %}{% for y in X[:40] | reverse %}{% set n.y = n.y ~ y %}{% endfor %}{{ n.y }}',
];

/** Jinja text that prints something made from `secret`. */
export const jinjaText = fc
  .tuple(fc.constantFrom(...PRINTINGS), fc.array(fc.constantFrom(...TRANSFORMS), { maxLength: 3 }))
  .map(([printing, transforms]) => transforms.reduce((outer, inner) => outer.replaceAll('X', () => inner), printing))
  .map((text) => text.replaceAll('X', 'secret'));

/** Three values of one shape, with nothing else in common. */
export const secretValues = fc.constantFrom('L-L', 'L!L/L', `L'L"L`, 'L L&L<', 'Lé\\L$', 'LL\nLL\nLL').map((shape) =>
  ['qzkvwjxhgq', 'jwqxzgvkhj', 'bmyfpbdnmc'].map((letters) => {
    let turn = 0;
    return shape.replaceAll('L', () => (letters + letters).slice((turn += 3) % 10, (turn % 10) + 7));
  }),
);

const WINDOW = 8;

/** The pieces of what `text` prints that would be quite different for another secret. This knows nothing of masking. */
export function tellingPieces(text: string, secret: string, other: string): string[] {
  const [printed = '', control = ''] = [secret, other].map((value) => renderText(text, () => value));
  return piecesUnlike(printed, control);
}

export function piecesUnlike(printed: string, control: string): string[] {
  const pieces = Array.from(printed, (_, index) => printed.slice(index, index + WINDOW));
  const isTelling = (piece: string) => [0, 1, 2, 3, 4, 5].every((at) => !control.includes(piece.slice(at, at + 3)));
  return pieces.filter((piece) => piece.length === WINDOW && !piece.includes('\n') && isTelling(piece));
}
