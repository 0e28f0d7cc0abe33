import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { assert, eventually, jsonLines, run, suite } from '../support/index.ts';
import { local, project } from './project.ts';

const test = suite('apply, plan and check', { needs: ['proc'] });

const simple = local(`
  app:
    - file: { path: '{{ facts.home }}/app.conf', content: "port=80\\n" }
    - echo restarted`);
const waiting = local(`
  app:
    - echo begun; until test -e go; do sleep 0.05; done; touch finished
    - touch second`);

test('plain lines tell time, host, task, reason, output and diff', async () => {
  const site = project({ 'site.yml': simple });
  const dry = await site.urk('apply site.yml --dry-run');
  assert.match(dry.stdout, /^\d\d:\d\d:\d\d local \[app\] pending file .*app\.conf \(new/);
  assert.equal([dry.exitCode, existsSync(site.path('app.conf'))], [0, false]);

  const first = await site.urk('apply site.yml');
  assert.match(
    first.stdout,
    /\[app\] run +echo restarted \(new\)\n.* local \[app\] +\| restarted\n.* changed echo restarted/,
  );
  assert.match(first.stdout, /on 1 host: 1 changed\n +changed +local +\(2 changed\)\n$/);
  assert.not.match((await site.urk('apply site.yml')).stdout, '[app]');
  assert.match((await site.urk('check site.yml -v')).stdout, /\[app\] ok +echo restarted/);

  writeFileSync(site.path('app.conf'), 'port=81\n');
  const check = await site.urk('check site.yml');
  assert.is(check.exitCode, 3);
  assert.match(check.stdout, /\(drifted[^]*-port=81\n.*\+port=80\n.*pending echo restarted \(after/);
});

test('-o json is one event a line and nothing else', async () => {
  const { stdout, stderr } = await project({ 'site.yml': simple }).urk('apply site.yml -o json');
  const events = jsonLines(stdout);
  assert.equal([events[0].type, events.at(-1).type, events.at(-1).exit_code, stderr], ['run_start', 'run_end', 0, '']);
  assert.is(events.find(({ type }) => type === 'output').text, 'restarted\n');
});

test('a failure shows its place, code and output, and a retry that works and holds no secret', async () => {
  const params = 'params: { note: { type: string }, token: { type: string, secret: true } }';
  const tasks = `
  app:
    - echo because; test -e mended || exit 7; printf '%s|%s' {{ note }} {{ token }} > got`;
  const site = project({ "it's.yml": local(tasks, params) });
  const note = `a 'b' "$HOME" \x1b[2J\n*`;
  const { exitCode, stdout } = await site.urk(['a', "it's.yml", '--set', `note=${note}`, '--set=token=hunter2-secret']);
  assert.is(exitCode, 1);
  assert.match(stdout, /failed +echo because.*\n(.*\n)?.*at it's\.yml:6:7, exit code 7\n.*\| because\n/);
  assert.not.match(stdout, /hunter2|\x1b/);

  writeFileSync(site.path('mended'), '');
  const retry = stdout.split('To retry:\n')[1]!;
  const paste = (env: object) => run('bash', ['-c', retry], { cwd: site.dir, env: { ...site.env, ...env } });
  assert.match((await paste({ TOKEN: undefined })).stderr, 'TOKEN');
  assert.is((await paste({ TOKEN: 'hunter2-secret' })).exitCode, 0);
  assert.is(readFileSync(site.path('got'), 'utf8'), `${note}|hunter2-secret`);
});

test('an invalid spec shows its place, its line and a suggestion', async () => {
  const site = project({ 'site.yml': local('\n  app:\n    - fiel: { path: /x }') });
  const text = await site.urk('apply site.yml');
  assert.is(text.exitCode, 2);
  assert.match(text.stderr, /^site\.yml:6:7: error: .*\n {4}6 \| {5}- fiel: .*\n {6}\| {7}\^\n {2}Did you mean "file"/);
  const [problem] = jsonLines((await site.urk('apply site.yml -ojson')).stdout);
  assert.equal([problem.type, problem.file, problem.line, problem.column], ['problem', 'site.yml', 6, 7]);
});

test('colour in a pipe comes only on request, which beats NO_COLOR', async () => {
  const site = project({ 'site.yml': simple });
  assert.not.match((await site.urk('plan site.yml')).stdout, '\x1b');
  assert.match((await site.urk('plan --color site.yml', { NO_COLOR: '1' })).stdout, '\x1b[36mpending');
});

for (const signal of ['SIGINT', 'SIGTERM'] as const) {
  test(`the first ${signal} lets the step finish and starts no other`, async () => {
    const site = project({ 'site.yml': waiting });
    const { child, result, waitFor } = site.spawn('apply site.yml');
    await waitFor('| begun');
    child.kill(signal);
    await waitFor('Stopping once');
    writeFileSync(site.path('go'), '');
    const { exitCode, stdout } = await result;
    assert.equal([exitCode, existsSync(site.path('finished')), existsSync(site.path('second'))], [130, true, false]);
    assert.match(stdout, '1 interrupted');
  });
}

test('the second signal ends the step', async () => {
  const site = project({ 'site.yml': waiting });
  const { child, result, waitFor } = site.spawn('apply site.yml');
  await waitFor('| begun');
  child.kill('SIGINT');
  await waitFor('Stopping once');
  child.kill('SIGINT');
  const { exitCode, stdout } = await result;
  assert.equal([exitCode, existsSync(site.path('finished'))], [130, false]);
  assert.match(stdout, 'on 1 host');
});

test('a reader that leaves does not end the run', async () => {
  const site = project({ 'site.yml': waiting });
  const { child, result, waitFor } = site.spawn('apply site.yml');
  await waitFor('| begun');
  child.stdout.destroy();
  await eventually('the pipe to close', () => child.stdout.closed);
  writeFileSync(site.path('go'), '');
  const { exitCode, stderr } = await result;
  assert.equal([exitCode, stderr, existsSync(site.path('second'))], [0, '', true]);
});

test('a slow reader gets everything, and a full disk is an error', async () => {
  const site = project({ 'site.yml': local('\n  app: [seq 30000]') });
  const shell = (line: string) => run('sh', ['-c', line], { cwd: site.dir, env: site.env });
  const slow = await shell('urk apply site.yml 2>&1 | { sleep 1; cat; }');
  assert.is(slow.stdout.match(/\| \d+\n/g)?.length, 30_000);
  assert.match(slow.stdout, /1 changed\)\n$/);
  const full = await shell('urk apply site.yml > /dev/full');
  assert.is(full.exitCode, 1);
  assert.match(full.stderr, /cannot write the output: ENOSPC/);
});

test('--confirm refuses to run without a terminal', async () => {
  const site = project({ 'site.yml': simple });
  const { exitCode, stderr } = await site.urk('apply site.yml --confirm');
  assert.equal([exitCode, existsSync(site.path('app.conf'))], [2, false]);
  assert.match(stderr, 'needs a terminal');
});

test.run();
