import { assert, suite, tempDir, urk } from '../support/index.ts';

const test = suite('lint output');
const cwd = tempDir({
  'clean.yml': 'tasks: { a: [uptime] }\n',
  'warns.yml': 'vars: { idle: 1 }\ntasks: { a: [uptime] }\n',
  'my dir,1/bad.yml': 'tasks: {}\n"100%\\n::error::forged": 1\n',
  'twice.yml': 'tasks:\n  a:\n    - file: { path: /a, content: a }\n    - file: { path: /a, content: b }\n',
});
const lint = (...args) => urk(['lint', ...args], { cwd });

test('a warning of a rule that was added later fails only --strict=all', async () => {
  const cwd = tempDir({ 'new.yml': 'tasks: { a: [log: hi], b: { watch: a, steps: [echo b] } }' });
  const codes = [];
  for (const flags of [[], ['--strict'], ['--strict=all'], ['--strict=most']]) {
    const { exitCode, output } = await urk(['lint', ...flags, 'new.yml'], { cwd });
    codes.push([exitCode, output.includes('idle-watch')]);
  }
  assert.equal(codes, [
    [0, true],
    [0, true],
    [2, true],
    [2, false],
  ]);
});

test('warnings fail only under --strict', async () => {
  const [clean, lax, strict] = [
    await lint('--strict', 'clean.yml'),
    await lint('warns.yml'),
    await lint('warns.yml', '--strict'),
  ];
  assert.equal([clean.exitCode, lax.exitCode, strict.exitCode], [0, 0, 2]);
  assert.is(clean.stdout, 'No problems in 1 file.\n');
  assert.match(lax.stdout, 'warns.yml:1:9: warning: the variable "idle" is never used [unused-variable]');
  assert.match(lax.stdout, '1 warning in 1 file.');
});

test("github output keeps a spec's text inside its one annotation", async () => {
  const lines = (await lint('-o', 'github', 'my dir,1')).stdout.trimEnd().split('\n');
  assert.is(lines.length, 1);
  assert.match(
    lines[0],
    /^::error file=my dir%2C1\/bad.yml,line=2,col=1,title=unknown-key::.*100%25%0A::error::forged/,
  );
});

test('sarif output has the structure that its specification requires', async () => {
  const { version, runs } = JSON.parse((await lint('-o', 'sarif', '.')).stdout);
  const [{ tool, results }] = runs;
  assert.equal([version, tool.driver.name], ['2.1.0', 'urk']);
  for (const { ruleId, ruleIndex, message } of results) {
    assert.is(tool.driver.rules[ruleIndex].id, ruleId);
    assert.type(message.text, 'string');
  }
  const where = ({ physicalLocation: { artifactLocation, region } }) =>
    `${artifactLocation.uri}:${region.startLine}:${region.startColumn}`;
  assert.equal(
    results.map(({ level, locations }) => `${level} ${where(locations[0])}`),
    ['error my%20dir%2C1/bad.yml:2:1', 'error twice.yml:4:7', 'warning warns.yml:1:9'],
  );
  assert.is(where(results[1].relatedLocations[0]), 'twice.yml:3:7');
  assert.equal(JSON.parse((await lint('-o', 'sarif', 'clean.yml')).stdout).runs[0].results, []);
});

test('sarif output has what GitHub requires, and its fingerprints survive a move of the line', async () => {
  const steps = '  a:\n    - echo {{ nope }}\n    - echo {{ nope }}\n';
  const runOf = async (text: string) => {
    const root = tempDir({ 'ops/site.yml': text });
    const options = { cwd: `${root}/ops`, env: { GITHUB_WORKSPACE: root } };
    assert.match((await urk(['lint', '-o', 'github', 'site.yml'], options)).stdout, 'file=ops/site.yml,');
    return JSON.parse((await urk(['lint', '-o', 'sarif', 'site.yml', 'gone.yml'], options)).stdout).runs[0];
  };
  const [{ tool, results }, moved] = [await runOf(`tasks:\n${steps}`), await runOf(`tasks:\n  b: [uptime]\n${steps}`)];
  for (const rule of tool.driver.rules)
    assert.ok(rule.shortDescription.text && rule.fullDescription.text && rule.help.text);
  const places = results.map(({ locations: [{ physicalLocation }] }) => physicalLocation);
  assert.equal(
    places.find(({ region }) => region.startLine === 3),
    {
      artifactLocation: { uri: 'ops/site.yml' },
      region: { startLine: 3, startColumn: 15, endLine: 3, endColumn: 22 },
    },
  );
  const prints = (all) => all.map(({ partialFingerprints }) => partialFingerprints.primaryLocationLineHash);
  assert.is(new Set(prints(results)).size, 3);
  assert.equal(prints(moved.results), prints(results));
});

test('a silenced warning is silent in a run too', async () => {
  const folder = tempDir({
    'a.yml':
      'hosts: local\nsudo: false\ntasks:\n  a:\n    # urk-lint: ignore comment-in-text\n    - echo #1\n    - echo #2\n',
  });
  const { exitCode, output } = await urk(['plan', 'a.yml', '--state-dir', `${folder}/state`], { cwd: folder });
  assert.is(exitCode, 0, output);
  assert.equal(output.match(/warning: a.yml:\d+/g), ['warning: a.yml:7']);
});

test.run();
