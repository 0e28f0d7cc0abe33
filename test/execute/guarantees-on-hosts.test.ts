import { startHost, type TestHost } from '../hosts/index.ts';
import { assert, suite, tempDir, urk } from '../support/index.ts';

const test = suite('the guarantees under BusyBox and bash, by apply and by bundles in turn', { needs: ['hosts'] });

const SITE = `
params: { text: { default: a }, seed: { default: a }, awake: { default: true }, side: { default: blue }, items: { default: [x] } }
kinds:
  live: { params: { to: { required: true } }, identity: 'live:shop', apply: 'echo {{ to }} >>/trace' }
tasks:
  config:
    - { file: { path: /etc/app/conf, content: '{{ text }}', validate: '! grep -q bad %s' }, notify: restart }
    - echo below >>/trace
  NAME:
    steps:
      - { shell: 'echo once-{{ seed }} >>/trace', rerun: never, when: awake }
      - { shell: 'echo id-{{ seed }} >>/trace', rerun: never, id: seed }
  watcher: { watch: 'path:/etc/app', when: awake, steps: [echo watcher >>/trace] }
  blue: { when: side == 'blue', steps: [live: blue] }
  green: { when: side == 'green', steps: [live: green] }
  loop: { for_each: '{{ items }}', steps: ['echo {{ item }} >>/trace'] }
  restart: { handler: true, steps: [echo restart >>/trace] }`;

/** What is set, what must run, and what urk must say. */
const HISTORY: readonly (readonly [values: Record<string, unknown>, ran: string, said?: RegExp])[] = [
  [{}, 'below once-a id-a watcher blue x restart'],
  [{ text: 'bad' }, '', /validate/],
  [{}, ''],
  [
    { text: 'b', awake: false, side: 'green', items: ['y'] },
    'below green y restart',
    /"loop.x" is not in the playbook/,
  ],
  [{ text: 'b' }, 'watcher blue x'],
  [{ text: 'b', seed: 'b' }, 'once-b', /is about to run/],
  [{ text: 'b', moved: true }, '', /does not run again/],
];

async function follow(host: TestHost, bundlesFirst: boolean): Promise<void> {
  const cwd = tempDir();
  for (const [index, [{ moved, ...values }, ran, said]] of HISTORY.entries()) {
    const site = SITE.replace('NAME:', moved ? 'database:\n    moved_from: db' : 'db:');
    const folder = `${tempDir({ 'shop/site.yml': site, 'shop/values.json': JSON.stringify(values) })}/shop`;
    const args = [`${folder}/site.yml`, '--values', `${folder}/values.json`];
    const { output } =
      index % 2 === Number(bundlesFirst)
        ? await host.urk(['apply', ...args], { cwd })
        : await host.exec('sh', { input: (await urk(['bundle', ...args], { cwd })).stdoutBytes });
    assert.is(await host.sh('echo $(cat /trace); : >/trace'), ran, `${index}: ${output}`);
    assert.not.match(output, /sh: |not found/);
    if (said) assert.match(output, said);
  }
}

test('BusyBox', async () => follow(await startHost({ kind: 'busybox' }), false));

test('bash, where a change of `sudo` then warns of a once-only step', async () => {
  const host = await startHost();
  await host.sh('ln -sf bash /bin/sh');
  await follow(host, true);
  const cwd = tempDir({ 'site.yml': `sudo: false\n${SITE.replace('NAME', 'db')}` });
  assert.match((await host.urk(['plan', 'site.yml'], { cwd })).output, 'is done in /var/lib/urknall');
});

test.run();
