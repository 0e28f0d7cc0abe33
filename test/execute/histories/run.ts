// Plays many histories, and counts the kinds of violation. docs/faults.md describes the options.
import { parseArgs } from 'node:util';
import { newSinceFirstRelease } from './features.ts';
import { generate } from './generate.ts';
import { play, type Counts } from './play.ts';
import { currentUrk, firstUrk } from './releases.ts';
import { describe, shrink } from './shrink.ts';

const { values: options } = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    count: { type: 'string', default: '100' },
    without: { type: 'string', default: '' },
    'first-release': { type: 'boolean' },
    'no-shrink': { type: 'boolean' },
  },
});
const urk = options['first-release'] ? await firstUrk() : currentUrk;
const without = [...options.without.split(','), ...(options['first-release'] ? newSinceFirstRelease : [])];
const counts: Counts = new Map();
const kinds = new Map<string, number[]>();

for (let played = 1; played <= Number(options.count); played++) {
  const seed = Number(options.seed) + played - 1;
  const history = generate(seed, without);
  for (const found of await play(urk, history, counts)) {
    const seeds = kinds.get(found.kind) ?? [];
    kinds.set(found.kind, [...new Set([...seeds, seed])]);
    if (seeds.length > 0) continue;
    if (options['no-shrink']) console.log(`History ${seed} breaks "${found.kind}" (${found.detail})`);
    else console.log(describe(seed, ...(await shrink(urk, history, found))));
  }
  if (played % 100 !== 0 && played !== Number(options.count)) continue;
  const sums = [...counts].map(([name, count]) => `${count} ${name}`).join(', ');
  console.log(`${played} histories in ${Math.round(process.uptime())} s: ${sums}; ${kinds.size} kinds of violation`);
}
for (const [kind, seeds] of kinds) console.log(`${seeds.length} x ${kind} (${seeds.slice(0, 8).join(', ')})`);
process.exitCode = kinds.size > 0 ? 1 : 0;
