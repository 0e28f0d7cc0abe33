import { assert, runsAll, suite } from '../support/index.ts';
import { newSinceFirstRelease } from './histories/features.ts';
import { generate } from './histories/generate.ts';
import { guarantees } from './histories/judge.ts';
import type { Move } from './histories/moves.ts';
import { play, type Counts } from './histories/play.ts';
import { currentUrk, firstUrk } from './histories/releases.ts';
import { describe, shrink } from './histories/shrink.ts';

const test = suite("the cache's four guarantees, over generated histories", { needs: ['proc'] });

const seeds = Array.from({ length: runsAll ? 200 : 40 }, (_, index) => index + 1);
const isUpgrade = (history: Move[]) => history.some((move) => move.do === 'apply' && move.firstRelease);

async function assertKept(chosen: number[]): Promise<Counts> {
  const counts: Counts = new Map();
  for (const seed of chosen) {
    const [found] = await play(currentUrk, generate(seed), counts);
    if (found) throw new Error(describe(seed, ...(await shrink(currentUrk, generate(seed), found))));
  }
  return counts;
}

test('hold through edits, skips, renames, loops, a second project, failures and kills', async () => {
  const counts = await assertKept(seeds.filter((seed) => !isUpgrade(generate(seed))));
  for (const name of ['plans', 'failures', 'kills']) assert.ok(counts.get(name), `no ${name}`);
});

test('hold where the first release began', async () => {
  const counts = await assertKept(seeds.filter((seed) => isUpgrade(generate(seed))));
  assert.ok(counts.get('of them by the first release'));
});

// After a change to the generator, `npm run histories -- --first-release --without sources` lists new seeds.
const breaches = { once: 11, restart: 27, rerun: 37, plan: 114 };

test('can be seen to fail: the first release breaks each, and its history shrinks', async () => {
  const first = await firstUrk();
  for (const [guarantee, seed] of Object.entries(breaches)) {
    const history = generate(seed, [...newSinceFirstRelease, 'sources']);
    const found = (await play(first, history)).find(({ kind }) => kind.startsWith(guarantees[guarantee]));
    assert.ok(found, guarantee);
    if (guarantee === 'once') assert.ok((await shrink(first, history, found!))[0].length < history.length / 2);
  }
});

test.run();
