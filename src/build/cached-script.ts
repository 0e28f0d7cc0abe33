import { transform } from 'esbuild';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import type { BuildOutput } from './output.ts';

/** An ES module as a script for the launcher, and V8's code cache for it: Node 20 can cache only scripts. */
export async function cachedScript(
  name: string,
  module: string,
  options: { compileAhead: boolean },
): Promise<BuildOutput[]> {
  const { code } = await transform(module, {
    format: 'cjs',
    target: 'node20',
    minify: true,
    supported: { 'dynamic-import': false },
  });
  const source = `(function(module,require,__dirname,__filename,__bundleUrl){"use strict";${code}})`;
  if (options.compileAhead) setFlagsFromString('--no-lazy');
  const script = new Script(source);
  // A cache records V8's flags, and is refused by a process that has others.
  setFlagsFromString('--lazy');
  return [
    { name, contents: source },
    { name: `${name}.cache`, contents: script.createCachedData() },
  ];
}
