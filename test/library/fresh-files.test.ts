import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { apply, buildPlaybook, loadPlaybook } from '../../src/index.ts';
import { assert, suite, tempDir } from '../support/index.ts';

const test = suite('a playbook that a program runs twice', { needs: ['proc'] });

for (const made of ['loaded', 'built']) {
  test(`a ${made} one deploys its local files as they are at each run`, async () => {
    const dir = tempDir({ plain: 'one', 'page.j2': 'one {% include "part.j2" %}', 'part.j2': 'one', 'tree/a': 'one' });
    const path = (name: string) => join(dir, name);
    const steps = [
      { file: { path: path('out/plain'), source: 'plain' } },
      { file: { path: path('out/page'), template: 'page.j2' } },
      { directory: { path: path('out/tree'), source: 'tree' } },
      { script: 'job.sh' },
    ];
    writeFileSync(path('job.sh'), `printf one >${path('out/job')}\n`);
    writeFileSync(path('site.json'), JSON.stringify({ tasks: { t: steps } }));
    const site =
      made === 'loaded' ? loadPlaybook(path('site.json')) : buildPlaybook(path('site.js'), (to) => to.task('t', steps));
    const options = { hosts: ['local'], sudo: false, stateDir: path('state') };
    await apply(site, options);

    for (const name of ['plain', 'page.j2', 'part.j2', 'tree/a', 'job.sh']) {
      writeFileSync(path(name), readFileSync(path(name), 'utf8').replace('one', 'two'));
    }
    writeFileSync(path('tree/b'), 'two');
    assert.is((await apply(site, options)).exitCode, 0);
    assert.equal(
      ['plain', 'page', 'tree/a', 'tree/b', 'job'].map((name) => readFileSync(path(`out/${name}`), 'utf8')),
      ['two', 'two two', 'two', 'two', 'two'],
    );

    writeFileSync(path('part.j2'), '{{ nothing }}');
    await assert.rejects(apply(site, options), 'nothing');
  });
}

test.run();
