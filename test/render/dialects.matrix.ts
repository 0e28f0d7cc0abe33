import fc from 'fast-check';
import { assert, suite } from '../support/index.ts';
import { byAnsible, byUrk, currentAnsible } from './ansibles.ts';
import { generatedCase } from './generated-cases.ts';

const test = suite('the dialects beside real Ansible');
const cases = fc.sample(generatedCase, { seed: Number(process.env.URK_SEED ?? 1), numRuns: 2000 });

/** Ansible's own refusals of a variable (undefined, or left unrendered), and a Python class that `tojson` lets out. */
const NO_RESULT = /^<\['undefined'\]>$|^<\[['"].*\{[{%] |Markup\(/;

async function compare(dialect: string, python: string) {
  const expected = await byAnsible(python, cases);
  const compared = cases.flatMap((one, index) => {
    const ansible = expected[index]!.text;
    return ansible === undefined || NO_RESULT.test(ansible) ? [] : [{ ...one, ansible, urk: byUrk(dialect, one).text }];
  });
  assert.ok(compared.length > cases.length / 2, `only ${compared.length} cases gave a result`);
  assert.equal(compared.filter(({ urk, ansible }) => urk !== undefined && urk !== ansible).slice(0, 5), []);
  const refused = compared.filter(({ urk }) => urk === undefined);
  assert.ok(refused.length < compared.length / 50, JSON.stringify(refused.slice(0, 5)));
}

test('dialect: ansible is ansible-core 2.20', async () => compare('ansible', await currentAnsible()));
test("dialect: ansible-2.18 is Debian's 2.14", () => compare('ansible-2.18', '/usr/bin/python3'), {
  needs: ['ansible-core'],
});

test.run();
