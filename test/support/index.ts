export * as assert from './assert.ts';
export { eventually } from './eventually.ts';
export { firstRelease, type Release } from './first-release.ts';
export { checkout, tempDir } from './folders.ts';
export { needPackages, skip } from './needs.ts';
export { run, start, type Result, type Running, type RunOptions } from './process.ts';
export { runsAll, slow } from './slow.ts';
export { suite } from './suite.ts';
export { jsonLines, spawnUrk, urk, urkPath } from './urk.ts';
