import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { root } from '../../src/cli/routes/index.ts';
import { parse } from '../../src/cli/syntax/parse.ts';
import { scan } from '../../src/cli/syntax/scan.ts';
import { assert, checkout, jsonLines, run, suite, tempDir, urk } from '../support/index.ts';
import { codeBlocks, pages, pageText } from './pages.ts';

const test = suite('the manual');

/** The files that its specs refer to without showing them. */
const companions = {
  'app.conf.j2': 'port = {{ port }}\n',
  'proxy.yml': 'params: { domain: { required: true } }\ntasks: { t: [id] }\noutputs: { url: "https://{{ domain }}" }\n',
};

test('every spec that it shows passes lint', async () => {
  const cwd = tempDir();
  const specs = pages.flatMap((page) =>
    codeBlocks(page)
      .filter(({ language, code }) => language === 'yaml' && /^(tasks|plays):/m.test(code))
      .map(({ code }, index) => [`${page}/${index}/site.yml`, code] as const),
  );
  for (const [file, code] of specs) {
    mkdirSync(join(cwd, dirname(file)), { recursive: true });
    for (const [name, text] of Object.entries({ ...companions, 'site.yml': code })) {
      writeFileSync(join(cwd, dirname(file), name), text);
    }
  }
  const { stdout, exitCode } = await urk(['lint', '-ojson', ...specs.map(([file]) => file)], { cwd });
  assert.equal(
    jsonLines(stdout).filter(({ severity }) => severity === 'error'),
    [],
  );
  assert.ok(exitCode === 0 && specs.length > 10);
});

test('every urk command that it shows is a valid call', async () => {
  const lines = pages.flatMap((page) =>
    codeBlocks(page).flatMap(({ language, code }) => (language === 'sh' ? code.split('\n') : [])),
  );
  const calls = lines.flatMap((line) => /^urk (?:'[^']*'|"[^"$`]*"|[^'"|&;<>#$`\\])*/.exec(line)?.[0] ?? []);
  assert.ok(calls.length > 10);
  for (const call of calls) {
    const { stdout } = await run('sh', ['-fc', `printf '%s\\n' ${call}`]);
    const scanned = scan(root, stdout.trimEnd().split('\n').slice(1));
    assert.equal(scanned.mistakes, [], call);
    if (!/ --(help|version)/.test(call)) assert.not.throws(() => parse(scanned), call);
  }
});

test('every link leads to a file, and to a heading there', () => {
  const anchors = (page: string) =>
    [...pageText(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title!
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [
      ...pageText(page)
        .replace(/```[^]*?```|`[^`\n]*`/g, '')
        .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g),
    ].flatMap(([link, file, anchor]) => {
      const target = file ? join(checkout, dirname(page), file) : join(checkout, page);
      return existsSync(target) && (!anchor || anchors(relative(checkout, target)).includes(anchor))
        ? []
        : `${page}: ${link}`;
    }),
  );
  assert.equal(broken, []);
});

test('the README lists every page', () => {
  assert.equal(
    pages.slice(1).filter((page) => !pageText('README.md').includes(`(${page})`)),
    [],
  );
});

test.run();
