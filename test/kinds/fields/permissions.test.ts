import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { applyMode } from '../../../src/kinds/fields/permissions.ts';
import { assert, run, suite, tempDir } from '../../support/index.ts';

const test = suite('symbolic modes', { needs: ['busybox'] });
const library = readFileSync(new URL('../../../src/kinds/files/filesystem/attributes.sh', import.meta.url), 'utf8');

const letters = (from: string) => fc.subarray(from.split('')).map((some) => some.join(''));
const change = fc.tuple(fc.constantFrom('+', '-', '='), fc.oneof(letters('rwxXst'), fc.constantFrom('u', 'g', 'o')));
const clause = fc
  .tuple(letters('ugoa'), fc.array(change, { minLength: 1, maxLength: 2 }))
  .map((parts) => parts.flat(2).join(''));
const symbols = fc.array(clause, { minLength: 1, maxLength: 3 }).map((clauses) => clauses.join(','));
const samples = fc.sample(fc.tuple(symbols, fc.integer({ min: 0, max: 0o7777 })), { seed: 12, numRuns: 200 });
const expected = samples.map(([mode, present]) => `${mode} ${applyMode(mode, present).toString(8).padStart(4, '0')}`);

async function results(shell: string[], line: (mode: string, present: string) => string): Promise<string[]> {
  const lines = samples.map(([mode, present]) => `printf '%s ' '${mode}'; ${line(mode, present.toString(8))}`);
  const input = `${library}\numask 022; : >f\n${lines.join('\n')}\n`;
  const { stdout } = await run(shell[0]!, shell.slice(1), { input, cwd: tempDir() });
  return stdout.trim().split('\n');
}

test("the controller reads them as GNU's chmod does", async () => {
  const chmod = (mode: string, present: string) =>
    `chmod ${present} f; chmod -- '${mode}' f 2>/dev/null; stat -c %04a f`;
  assert.equal(await results(['sh'], chmod), expected);
});

for (const shell of [['dash'], ['bash'], ['busybox', 'sh']]) {
  test(`${shell[0]} reads them as the controller does`, async () => {
    assert.equal(await results(shell, (mode, present) => `mode_for '${mode}' ${present}; echo $new_mode`), expected);
  });
}

test.run();
