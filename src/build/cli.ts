import { transform, type Plugin } from 'esbuild';
import { readFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { bundle } from './bundle.ts';
import { cachedScript } from './cached-script.ts';
import { licenseNotices } from './licenses.ts';
import type { BuildOutput } from './output.ts';

const main = 'src/cli/bin.ts';
/** Most of the validators' code never runs, so it gets a chunk of its own that is not compiled ahead. */
const validators = 'src/compile/schema/precompiled.ts';

/** The command line with its dependencies, in minified chunks that load at each dynamic import. */
export async function buildCli(): Promise<BuildOutput[]> {
  const { outputFiles, metafile } = await bundle({
    entryPoints: [main, validators],
    entryNames: 'cli/[name]-[hash]',
    chunkNames: 'cli/[name]-[hash]',
    format: 'esm',
    splitting: true,
    minify: true,
    legalComments: 'none',
    define: { 'import.meta.url': '__bundleUrl' },
    external: ['cpu-features', 'chokidar'],
    plugins: [nativeCiphers(), leanYargs()],
  });
  const chunks = Object.entries(metafile.outputs).map(([path, chunk]) => ({ name: basename(path), ...chunk }));
  const mainChunk = chunks.find(({ entryPoint }) => entryPoint === main)?.name;
  const validatorChunk = chunks.find(({ inputs }) => validators in inputs)?.name;
  const scripts = await Promise.all(
    outputFiles.map(({ path, text }) =>
      cachedScript(`cli/${basename(path)}`, text, { compileAhead: basename(path) !== validatorChunk }),
    ),
  );
  return [
    { name: 'package.json', contents: '{ "type": "commonjs" }\n' },
    { name: 'THIRD-PARTY-LICENSES', contents: licenseNotices(metafile) },
    ...scripts.flat(),
    { name: 'urk.js', contents: await launcher(`./${mainChunk}`), executable: true },
  ];
}

/** ssh2's optional addon is compiled when ssh2 is installed, so it is loaded from there. */
function nativeCiphers(): Plugin {
  const path = 'ssh2/lib/protocol/crypto/build/Release/sshcrypto.node';
  return {
    name: 'native-ciphers',
    setup: (build): void => build.onResolve({ filter: /sshcrypto\.node$/ }, () => ({ path, external: true })),
  };
}

/** urk uses only yargs's parser. Importing its platform shim would also set up its layout and translation packages. */
function leanYargs(): Plugin {
  return {
    name: 'lean-yargs',
    setup(build): void {
      build.onResolve({ filter: /platform-shims\/esm\.mjs$/ }, ({ path, resolveDir }) => ({
        path: resolve(resolveDir, path),
        sideEffects: false,
      }));
    },
  };
}

async function launcher(mainChunk: string): Promise<string> {
  const source = await readFile(new URL('launcher.cts', import.meta.url), 'utf8');
  const { code } = await transform(source, { loader: 'ts', define: { MAIN_CHUNK: JSON.stringify(mainChunk) } });
  return `#!/usr/bin/env node\n'use strict';\n${code}`;
}
