import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { parsePattern } from '../../../src/kinds/fields/pattern.ts';
import { assert, suite, tempDir } from '../../support/index.ts';

const test = suite('patterns', { needs: ['mawk', 'busybox'] });
const characters = 'ab1 _-]^[\\/.{}$&"'.split('');
const escaped = fc
  .constantFrom(...characters)
  .map((character) => (/[\w ]/.test(character) ? character : `\\${character}`));
const shorthand = fc.constantFrom('\\d', '\\s', '\\w');
const bracket = fc
  .tuple(
    fc.constantFrom('', '^'),
    fc.array(fc.oneof(escaped, shorthand, fc.constant('a-c')), { minLength: 1, maxLength: 4 }),
  )
  .map(([negation, members]) => `[${negation}${members.join('')}]`);
const repeated = (atom: fc.Arbitrary<string>) =>
  fc.tuple(atom, fc.constantFrom('', '', '*', '+', '?', '{2}', '{0,2}', '{1,}')).map((parts) => parts.join(''));
const sequence = (atom: fc.Arbitrary<string>) =>
  fc.array(repeated(atom), { minLength: 1, maxLength: 3 }).map((parts) => parts.join(''));
const simple = fc.oneof(escaped, shorthand, bracket, fc.constant('.'));
const group = fc.tuple(simple, simple).map((branches) => `(${branches.join('|')})`);
const patterns = fc
  .tuple(fc.constantFrom('', '^'), sequence(fc.oneof(simple, group)), fc.constantFrom('', '$'))
  .map((parts) => parts.join(''));

const lines = [
  '',
  ...characters.flatMap((first) => [first, ...characters.map((second) => first + second)]),
  'aab',
  'a1 b',
];
const awkProgram = '{ while ((getline line < "lines") > 0) if (line ~ $0) print NR - 1, line; close("lines") }';

// One process of each tool takes all the patterns, and prints `PATTERN LINE` for every match, the pattern by number.
test('every awk and sed matches the lines that JavaScript does', () => {
  const written = fc.sample(patterns, { seed: 1, numRuns: 150 });
  const parsed = written.map(parsePattern);
  const cwd = tempDir({
    lines: `${lines.join('\n')}\n`,
    patterns: `${parsed.map(({ awk }) => awk).join('\n')}\n`,
    script: parsed.map(({ sed }, index) => `\\\u0001${sed}\u0001{\nh\ns/^/${index} /p\ng\n}\n`).join(''),
  });
  const wanted = written.flatMap((text) => {
    const expression = new RegExp(text);
    return lines.filter((line) => expression.test(line)).map((line) => `${text} matches ${line}`);
  });
  const awk = [awkProgram, 'patterns'];
  const sed = ['-n', '-E', '-f', 'script', 'lines'];
  for (const [program, ...args] of [
    ['mawk', ...awk],
    ['busybox', 'awk', ...awk],
    ['sed', ...sed],
    ['busybox', 'sed', ...sed],
  ]) {
    const printed = execFileSync(program!, args, {
      cwd,
      env: { PATH: process.env.PATH, LC_ALL: 'C' },
      encoding: 'utf8',
    });
    const found = new Set(
      [...printed.matchAll(/^(\d+) (.*)$/gm)].map(([, index, line]) => `${written[Number(index)]} matches ${line}`),
    );
    assert.equal(wanted.filter((match) => !found.has(match)).slice(0, 5), [], `${program} ${args[0]} misses some`);
    assert.is(found.size, new Set(wanted).size, `${program} ${args[0]} matches too much`);
  }
});

test.run();
