import { hideDerived, maskProblem } from '../../src/compile/scope/redact.ts';
import { newCompilation } from '../../src/compile/scope/scope.ts';
import { Secrets } from '../../src/spec/secrets.ts';
import { assert, suite } from '../support/index.ts';

const test = suite('compile: secrets in problems');

function problemWith(text: string): any {
  const place = { file: 'site.yml', line: 1, column: 1, excerpt: text };
  return { rule: 'r', severity: 'error', message: text, suggestion: text, place, related: [{ message: text, place }] };
}

test('every text of a problem is masked', () => {
  const secrets = new Secrets();
  secrets.add('plum-orchard');
  const compilation = newCompilation({ inputs: new Map(), secrets, connected: false });
  assert.equal(maskProblem(problemWith('is plum-orchard!'), compilation), problemWith('is ********!'));
});

test('a message about what was made from a secret quotes only what the spec wrote', () => {
  assert.is(
    hideDerived('"mode" is "mulp", \'ULP\' or 9931', 'mode: x', [9931]),
    '"mode" is "********", \'********\' or ********',
  );
});

test.run();
