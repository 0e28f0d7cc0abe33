import { assert, suite } from '../support/index.ts';
import { sandbox } from './sandbox.ts';

const test = suite('the plan is the truth');

const withStatus = (wanted: string, { ends }: { ends: { status: string; step: { label: string } }[] }) =>
  ends.flatMap(({ status, step }) => (status === wanted ? step.label : []));

test('all that an apply does below a change is pending in its plan, and a settled plan is empty', async () => {
  const box = sandbox();
  const site = (version: number) => `
plays:
  - hosts: local
    sudo: false
    tasks:
      early: [{ probe: echo same, register: early }]
      release:
        - { name: release, file: { path: DIR/version, content: '${version}' } }
        - { name: flag, file: { path: DIR/flag, state: ${version === 1 ? 'present' : 'absent'} } }
      ask: [{ probe: cat DIR/version, register: seen }]
      text: [{ name: text, shell: 'echo {{ seen.stdout }}' }, { name: below, shell: ':' }]
      chosen: [{ name: chosen, shell: ':', when: seen.stdout == '2' }]
      guarded: [{ name: guarded, shell: cp DIR/version DIR/copy, unless: cmp DIR/version DIR/copy }]
      created: [{ name: created, shell: ':', creates: DIR/flag }]
      untouched: [{ shell: 'echo {{ early.stdout }}' }, { shell: ':', creates: DIR/site.yml }]
  - hosts: local
    sudo: false
    tasks:
      later: [{ name: later, shell: 'echo {{ seen.stdout }}' }]`;
  await box.apply(site(1));
  assert.equal(withStatus('pending', await box.run('plan', site(1))), []);
  const planned = withStatus('pending', await box.run('plan', site(2)));
  assert.equal(planned, ['release', 'flag', 'text', 'below', 'chosen', 'guarded', 'created', 'later']);
  assert.equal(withStatus('changed', await box.apply(site(2))), planned);
});

test('a resource that only may run does not stand in for an equal one', async () => {
  const site = `
tasks:
  first: [file: DIR/new, { probe: ls DIR, register: seen }]
  maybe: [{ name: maybe, file: DIR/shared, when: "'new' not in seen.stdout" }]
  surely: [{ name: surely, file: DIR/shared }]`;
  assert.equal(withStatus('pending', await sandbox().run('plan', site)).slice(1), ['maybe', 'surely']);
});

test('a query that fails below a pending change shows what it said, unless that is secret', async () => {
  const box = sandbox();
  const { ends, exitCode } = await box.run(
    'plan',
    `
tasks:
  t:
    - file: DIR/new
    - { probe: 'echo unknown $(echo option) >&2; exit 64', register: open }
    - { probe: 'echo hidden $(echo word); exit 3', register: { name: closed, secret: true } }`,
  );
  assert.is(exitCode, 0);
  assert.match(ends[1]!.reason!.text, /: unknown option$/);
  assert.match(ends[2]!.reason!.text, /: exit code 3$/);
});

test('an apply shows the diff of what it overwrote only when asked', async () => {
  const box = sandbox();
  const site = 'tasks: { t: [file: { path: DIR/conf, content: "ours\\n" }] }';
  box.write('conf', 'theirs\n');
  assert.is((await box.apply(site)).ends[0]!.diff, undefined);
  box.write('conf', 'theirs\n');
  assert.match((await box.apply(site, { diff: true })).ends[0]!.diff!, '-theirs\n+ours');
});

test.run();
