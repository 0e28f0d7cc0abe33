import { createHash } from 'node:crypto';
import { assert, suite } from '../support/index.ts';
import { compile, hashes } from './compile.ts';

const test = suite('compile: the text that is hashed');
const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');

// These are the markers on people's hosts. If one changes, an upgrade of urk reruns their commands.
test('keys are sorted by code unit, whatever the locale', () => {
  assert.equal(hashes('tasks: { t: [{ shell: x, env: { a: x, _b: x, C: x } }] }'), [
    sha256('{"env":{"C":"x","_b":"x","a":"x"},"fields":{"command":["x"]},"kind":"shell"}'),
  ]);
});

test('a third repeat has its own number', () => {
  assert.is(hashes('tasks: { t: [x, x, x] }')[2], sha256('{"fields":{"command":["x"]},"kind":"shell","occurrence":3}'));
});

test('each hook is hashed under its own name', () => {
  const [task] = compile('tasks: { t: { steps: [y], post: [x], on_failure: [x] } }').tasks;
  assert.equal(
    [...task.post, ...task.onFailure].map((step) => step.hash),
    ['post', 'on_failure'].map((hook) => sha256(`{"fields":{"command":["x"]},"hook":"${hook}","kind":"shell"}`)),
  );
});

test.run();
