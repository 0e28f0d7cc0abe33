import { basename } from 'node:path';
import { bundle } from './bundle.ts';
import type { BuildOutput } from './output.ts';

const prelude = `import { createRequire as __createRequire } from 'node:module';
const __bundleUrl = import.meta.url;
const require = __createRequire(__bundleUrl);`;

/** Readable ES modules that leave the dependencies to the user's node_modules; a dynamic import is a chunk. */
export async function buildLibrary(): Promise<BuildOutput[]> {
  const { outputFiles } = await bundle({
    entryPoints: ['src/index.ts'],
    format: 'esm',
    splitting: true,
    packages: 'external',
    outExtension: { '.js': '.mjs' },
    banner: { js: prelude },
  });
  return outputFiles.map(({ path, contents }) => ({ name: basename(path), contents }));
}
