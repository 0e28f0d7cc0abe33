import { writeFileSync } from 'node:fs';
import { assert, jsonLines, run, suite } from '../support/index.ts';
import { local, project } from './project.ts';

const test = suite('diffs and totals', { needs: ['proc'] });

const playbook = local(`
  app:
    - file: { path: '{{ facts.home }}/app.conf', content: "workers = 4\\n" }
    - file: { path: '{{ facts.home }}/new.conf', content: "new\\n" }
    - directory: '{{ facts.home }}/folder'
    - file: { path: '{{ facts.home }}/old.conf', state: absent }
    - line: { path: '{{ facts.home }}/list', line: gone, state: absent }
    - echo restarted`);
const files = { 'site.yml': playbook, 'app.conf': 'workers = 64\n', 'old.conf': '', list: 'gone\n' };

test('a plan and the apply count the same', async () => {
  const site = project(files);
  const planned = /-workers = 64[^]*\nIn all: 2 to add, 2 to change, 1 to remove, 1 command to run\.\n$/;
  assert.match((await site.urk('plan site.yml')).stdout, planned);
  assert.not.match((await site.urk('plan site.yml --no-diff')).stdout, /workers|In all/);
  const applied = (await site.urk('apply site.yml --diff')).stdout;
  assert.match(applied, /\nIn all: 2 added, 2 changed, 1 removed, 1 command run\.\n$/);
  assert.not.match((await site.urk('apply site.yml --diff')).stdout, 'In all');
});

test('JSON has the effect of each change to a resource', async () => {
  const events = jsonLines((await project(files).urk('apply site.yml -o json')).stdout);
  assert.equal(
    events.filter(({ type }) => type === 'step_end').map(({ effect }) => effect),
    ['changed', 'added', 'added', 'removed', 'changed', undefined],
  );
});

test(
  'an apply shows what it overwrites on request, and unasked on a terminal',
  async () => {
    const site = project(files);
    const shows = async (line: string) => {
      writeFileSync(site.path('app.conf'), 'workers = 64\n');
      const { output, exitCode } = await run('sh', ['-c', line], {
        cwd: site.dir,
        env: { ...site.env, TERM: 'xterm' },
      });
      assert.is(exitCode, 0, output);
      return output.includes('-workers = 64');
    };
    assert.is(await shows('urk apply site.yml'), false);
    assert.is(await shows('urk apply site.yml --diff'), true);
    assert.is(await shows('urk apply site.yml --diff -o json'), true);
    assert.is(await shows('script -qec "urk apply site.yml" /dev/null'), true);
    assert.is(await shows('script -qec "urk apply site.yml --no-diff" /dev/null'), false);
  },
  { needs: ['bsdutils'] },
);

test.run();
