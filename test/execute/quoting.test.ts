import { mkdirSync } from 'node:fs';
import { quote, sh } from '../../src/model/quote.ts';
import { assert, run, suite } from '../support/index.ts';
import { sandbox } from './sandbox.ts';

const test = suite('quoting');
const AWKWARD = `a  'b' "c" $HOME $(echo d) \`echo e\` \\n * ; # é\n'\\''`;

test('a value of env and a cwd arrive byte for byte', async () => {
  const box = sandbox();
  const cwd = box.path(`it's $HOME "here"`);
  mkdirSync(cwd);
  const text = JSON.stringify(AWKWARD);
  const { error } = await box.apply(`
env: { OF_FILE: ${text} }
tasks:
  t:
    - shell: printf '%s|' "$OF_FILE" "$OF_STEP" "\${EMPTY-unset}" "$PWD" >DIR/seen
      env: { OF_STEP: ${text}, EMPTY: '' }
      cwd: ${JSON.stringify(cwd)}`);
  assert.is(error, '');
  assert.is(box.read('seen'), `${AWKWARD}|${AWKWARD}||${cwd}|`);
});

test('each value is one word, and a list one word for each item', async () => {
  const { stdout } = await run('sh', ['-c', sh`printf '<%s>' ${AWKWARD} ${['a b', '*']} ${false} ${undefined} ${0}`]);
  assert.is(stdout, `<${AWKWARD}><a b><*><><><0>`);
});

test('a NUL, which a shell would drop, is refused', () => {
  assert.throws(() => quote('a\0b'), 'NUL');
});

test.run();
