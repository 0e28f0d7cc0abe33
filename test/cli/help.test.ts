import { readdirSync, readFileSync } from 'node:fs';
import { splitWords } from '../../src/cli/complete/words.ts';
import { root } from '../../src/cli/routes/index.ts';
import { listedOptions } from '../../src/cli/syntax/options.ts';
import { parse } from '../../src/cli/syntax/parse.ts';
import { pathText, type Route } from '../../src/cli/syntax/route.ts';
import { scan } from '../../src/cli/syntax/scan.ts';
import { assert, checkout, run, suite } from '../support/index.ts';
import { local, project } from './project.ts';

const test = suite('help and man pages');

const pathsFrom = (path: Route[]): Route[][] => [
  path,
  ...path.at(-1)!.routes.flatMap((route) => pathsFrom([...path, route])),
];
const paths = pathsFrom([root]);

function assertValidCall(command: string) {
  const { words } = splitWords(
    command
      .slice(command.search(/\burk /))
      .split(/ (?:&&|\||>|<|#)|\)/)[0]!
      .trim(),
  );
  const call = scan(root, words.slice(1));
  assert.equal(call.mistakes.map(String), [], command);
  if (!words.includes('--help') && !words.includes('--version')) parse(call);
}

test('every route has examples, and each is a valid call', () => {
  for (const path of paths) {
    assert.ok(path.at(-1)!.examples.length > 0, pathText(path));
    for (const { command } of path.at(-1)!.examples) assertValidCall(command);
  }
});

test('the manual names every route and option, and shows valid calls', () => {
  const [cli = '', reports = ''] = ['cli', 'reports'].map((page) =>
    readFileSync(`${checkout}/docs/${page}.md`, 'utf8'),
  );
  for (const { name } of root.routes) assert.match(cli, `urk ${name}`);
  const own = paths.filter((path) => !['lint', 'secrets'].includes(path[1]?.name ?? ''));
  for (const { name } of own.flatMap((path) => listedOptions(path.at(-1)!))) assert.match(cli, `--${name}`);
  for (const [, block = ''] of (cli + reports).matchAll(/```sh\n(.*?)```/gs)) {
    for (const line of block.split('\n').filter((text) => text.startsWith('urk '))) assertValidCall(line);
  }
});

test('a route with no action prints its help', async () => {
  const site = project();
  const [top, cache] = await Promise.all([site.urk(''), site.urk('cac')]);
  assert.equal([top.exitCode, cache.exitCode], [0, 0]);
  for (const { name } of root.routes) assert.match(top.stdout, `\n  ${name} `);
  assert.match(cache.stdout, /^Usage: urk cache .*COMMAND\n[^]*\n {2}adopt [^]*Examples:/);
  assert.equal(
    top.stdout.split('\n').filter((line) => line.length > 80),
    [],
  );
});

test("help lists a playbook's parameters, but no secret default", async () => {
  const params = `params:
  domain: { type: string, required: true, description: Public name }
  workers: { default: 4 }
  token: { secret: true, default: hunter2 }`;
  const site = project({ 'site.yml': local(' { a: [echo] }', params), 'broken.yml': 'tasks: [' });
  const { stdout } = await site.urk('apply site.yml --help');
  assert.match(
    stdout,
    /domain +Public name \(string, required\)\n +workers +\((integer|number), default: 4\)\n +token +\(string, secret\)/,
  );
  const broken = await site.urk('plan -h broken.yml');
  assert.is(broken.exitCode, 0);
  assert.match(broken.stdout, /^Usage: urk plan[^]*broken\.yml:\d/);
});

test(
  'mandoc accepts the page of every route',
  async () => {
    const site = project();
    assert.is((await site.urk('man pages')).exitCode, 0);
    const pages = readdirSync(site.path('pages')).toSorted();
    assert.equal(pages, paths.map((path) => `${pathText(path).replaceAll(' ', '-')}.1`).toSorted());
    const lint = await run('mandoc', ['-T', 'lint', ...pages], { cwd: site.path('pages') });
    assert.equal([lint.exitCode, lint.output], [0, '']);
    const { stdout } = await run('mandoc', ['-T', 'ascii', site.path('pages/urk-run.1')]);
    assert.match(stdout.replace(/.[\b]/g, ''), "urk run 'uname -r' -i hosts.ini -H web");
  },
  { needs: ['mandoc'] },
);

test.run();
