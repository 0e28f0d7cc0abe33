import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { local, project } from '../cli/project.ts';
import { assert, jsonLines, run, suite, tempDir } from '../support/index.ts';

const test = suite('reports');

const MARKUP = `</pre><script>document.title='ran'</script><img src=x onerror="document.title='ran'">]]>&amp;`;
const CONTROLS = '\x1b]0;title\x07\x1b[2J\x9b2J\x7f\b\u202e\u2066\uffff';
const UNSAFE = /[\0-\x08\x0b-\x1f\x7f-\x9f\u202e\u2066\uffff]/;

/** What lacks an attribute or a child that the schema of Ant's JUnit format requires. */
const LACKING = `//testsuite[not(@name and @timestamp and @hostname and @tests and @failures and @errors and @time and @id
  and @package and *[1][self::properties] and *[last() - 1][self::system-out] and *[last()][self::system-err])]
  | //testcase[not(@name and @classname and @time)] | //failure[not(@type)] | //error[not(@type)]`;

/** The host puts markup and controls into a step's output, a diff, and by a result into a label. */
function hostile() {
  const tasks = `
  read:
    - { probe: cat text, register: text }
    - { name: 'say {{ text.stdout }}', shell: cat text }
  conf:
    - file: { path: '{{ facts.home }}/conf', content: "clean\\n" }
  break:
    - cat text; exit 3`;
  return project({ 'site.yml': local(tasks), text: `${MARKUP}${CONTROLS}\n`, conf: `${MARKUP}${CONTROLS}\n` });
}

async function xpath(file: string, expression: string) {
  const { stdout, stderr } = await run('xmllint', ['--xpath', expression, file]);
  assert.is(stderr, '');
  return stdout.trim();
}

test('no control character from a host reaches text or JSON', async () => {
  for (const line of ['plan site.yml -v', 'apply site.yml -v', 'run -H local --no-sudo cat text']) {
    const { output } = await hostile().urk(line);
    assert.not.match(output, UNSAFE);
    assert.match(output, '\\x1b]0;title\\x07');
  }
  const site = hostile();
  const { stdout } = await site.urk('apply site.yml -o json');
  assert.not.match(stdout, UNSAFE);
  assert.is(
    jsonLines(stdout)
      .findLast(({ type }) => type === 'step_end')
      .output.trimEnd(),
    MARKUP + CONTROLS,
  );
  assert.not.match((await site.urk('cache log site.yml')).output, UNSAFE);
  assert.not.match((await site.urk('cache list site.yml')).output, UNSAFE);
});

test('each format shows the diff of an applied change, and a warning', async () => {
  const tasks = `
  conf:
    - file: { path: '{{ facts.home }}/conf', content: "wanted\\n" }
    - file: { path: '{{ facts.home }}/key', source: vault }`;
  for (const format of ['text', 'json', 'junit', 'html']) {
    const site = project({ 'site.yml': local(tasks), conf: 'found\n', vault: '$ANSIBLE_VAULT;1.1;AES256\n' });
    const { stdout } = await site.urk(`apply site.yml --diff -o ${format}`);
    for (const part of ['-found', '+wanted', '[encrypted-source]']) assert.match(stdout, part, `${format}: ${part}`);
  }
});

test(
  'JUnit is well-formed, and pending work fails only a check',
  async () => {
    const site = hostile();
    const file = site.path('report.xml');
    const totals =
      'concat(/*/@tests, " ", /*/@failures, " ", /*/@skipped, " ", count(//testcase), " ", count(//failure))';
    for (const [route, code, wanted] of [
      ['plan', 0, '4 0 3 4 0'],
      ['check', 3, '4 3 0 4 3'],
      ['apply', 1, '4 1 0 4 1'],
    ]) {
      const { stdout, stderr, exitCode } = await site.urk(`${route} site.yml -o junit`);
      writeFileSync(file, stdout);
      assert.equal([exitCode, await xpath(file, totals)], [code, wanted]);
      assert.is(await xpath(file, `count(${LACKING})`), '0');
      assert.match(stderr, 'on 1 host');
    }
    const failure = await xpath(file, 'string(//testsuite[@name="local"]/testcase/failure)');
    for (const part of ['site.yml:11:7', 'exit code 3', MARKUP]) assert.match(failure, part);
  },
  { needs: ['libxml2-utils'] },
);

test(
  'JUnit counts a host that was not reached as an error',
  async () => {
    const site = project({ 'site.yml': 'tasks: { a: [echo] }', config: 'Host gone\n  ProxyCommand false\n' });
    const { stdout, exitCode } = await site.urk('apply site.yml -H gone --ssh-config config -o junit');
    assert.is(exitCode, 1);
    assert.match(stdout, /<testsuite name="gone".* errors="1"[^]*<error message=".+" type="unreachable"/);
  },
  { needs: ['openssh-client'] },
);

test(
  'in a browser, the page shows markup from a host as text',
  async () => {
    const site = hostile();
    const pages = [await site.urk('plan site.yml -o html'), await site.urk('apply site.yml -o html')];
    // Without its policy, so that the escaping alone is on trial; the script reports what the browser made of the page.
    const inspect = `<script>
    const texts = (selector) => [...document.querySelectorAll(selector)].map((element) => element.textContent);
    const links = [...document.querySelectorAll('a')].map((link) => link.getAttribute('href'));
    const found = {
      title: document.title,
      foreign: document.querySelectorAll('img, script, link, [src], [onerror]').length - 1,
      broken: links.filter((href) => !document.querySelector(href)),
      tasks: texts('th[scope=col]'),
      cells: [...document.querySelectorAll('.cell a')].map((cell) => cell.className),
      bars: [...document.querySelectorAll('.lane a.failed')].map((bar) => bar.getBoundingClientRect().width > 0),
      diffs: texts('.diff .red'),
      logs: texts('details[open] > .log'),
    };
    parent.postMessage(found, '*');
  </script>`;
    for (const [index, { stdout }] of pages.entries()) {
      assert.not.match(stdout, UNSAFE);
      assert.match(stdout, `content="default-src 'none';`);
      writeFileSync(site.path(`${index}.html`), stdout.replace(/<meta http-equiv.*/, '') + inspect);
    }
    writeFileSync(
      site.path('both.html'),
      `<script>onmessage = ({ data }) => document.body.append('<<' + encodeURIComponent(JSON.stringify(data)))</script>
    <body><iframe width=1000 src=0.html></iframe><iframe width=1000 src=1.html></iframe>`,
    );
    const quiet =
      'disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync';
    const flags = [
      'headless',
      ...quiet.split(' '),
      `user-data-dir=${tempDir()}`,
      'virtual-time-budget=5000',
      'dump-dom',
    ];
    if (process.getuid?.() === 0) flags.push('no-sandbox');
    const browser = await run('chromium', [
      ...flags.map((flag) => `--${flag}`),
      pathToFileURL(site.path('both.html')).href,
    ]);
    const found = [...browser.stdout.matchAll(/&lt;&lt;(%7B[^&<\s]*)/g)].map(([, json]) =>
      JSON.parse(decodeURIComponent(json!)),
    );
    const [apply, plan] = found.toSorted((left, right) => left.title.localeCompare(right.title));

    assert.equal([plan.title, plan.foreign, plan.broken], ['urk plan site.yml', 0, []]);
    assert.match(plan.diffs[0], `-${MARKUP}`);
    assert.equal([apply.title, apply.foreign, apply.broken], ['urk apply site.yml', 0, []]);
    assert.equal(
      [apply.tasks, apply.cells, apply.bars],
      [['read', 'conf', 'break'], ['changed', 'changed', 'failed'], [true]],
    );
    assert.match(apply.logs[0], MARKUP);
  },
  { needs: ['chromium'] },
);

test.run();
