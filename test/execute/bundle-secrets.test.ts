import { bundlePlaybook } from '../../src/fleet/bundle.ts';
import { set } from '../compile/compile.ts';
import { assert, eventually, run, suite } from '../support/index.ts';
import { sandbox } from './sandbox.ts';

const test = suite('secrets in a bundle', { needs: ['proc', 'busybox'] });

const spec = `
params: { key: { secret: true }, unused: { secret: true, default: pear-grove } }
env: { KEY: "{{ key }}" }
tasks:
  t:
    - link: { path: DIR/link, to: "{{ key }}" }
    - { shell: "(until [ -e DIR/go ]; do sleep 0.1; done; echo late; touch DIR/alive) &", rerun: never }
    - shell: |
        echo "plain $KEY $KEY" && echo "$KEY" | base64 && echo "coloured $KEY" | grep --color=always 'u[a-z]' >&2
        printf 'unended %s' {{ key | upper }}
    - { shell: 'echo "$KEY" >/dev/null; printf "made-%s" token >&2; exit 3', register: { name: r, secret: true } }`;

for (const [shell = '', ...args] of [['dash'], ['bash'], ['busybox', 'sh']]) {
  test(`${shell} masks them, names no previous value, and leaves a daemon alive`, async () => {
    const box = sandbox();
    const runWith = async (key: string) => {
      const options = { inputs: set({ key }), includeSecrets: true, stateDir: box.stateDir };
      const script = await bundlePlaybook(box.spec(spec), options);
      assert.not.match(script, 'pear-grove');
      return run(shell, args, { input: script });
    };
    try {
      for (const key of ['stale-quince', "pl*m 'quince' [a]"]) {
        const { exitCode, stdout, stderr, output } = await runWith(key);
        assert.is(exitCode, 1, output);
        assert.match(stdout, /^plain \*{8} \*{8}\n\*{8}.*\nunended \*{8}[^]*urk: \d changed/m);
        assert.match(stderr, /^coloured \*{8}\n.*failed with exit code 3/);
        assert.not.match(output, /nce|made-token/i);
      }
    } finally {
      box.write('go', '');
    }
    await eventually('the daemon has written', () => box.exists('alive'));
  });
}

test.run();
