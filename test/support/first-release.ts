import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, lstatSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkout } from './folders.ts';
import { skip } from './needs.ts';
import { mustRun, run, start, type Result, type Running, type RunOptions } from './process.ts';
import { isolated } from './urk.ts';

const commit = '3c7c9e1caf94979a25a83586b752cc076b194a8a';

export interface Release {
  /** A built checkout, with `dist/urk.js`, `dist/index.mjs` and `specs/`. */
  folder: string;
  urk: (args: string[], options?: RunOptions) => Promise<Result>;
  spawnUrk: (args: string[], options?: RunOptions) => Running;
}

let built: Promise<string> | undefined;

/** The first release, built from this repository's history. Skips the test where that history is missing. */
export async function firstRelease(): Promise<Release> {
  const folder = await (built ??= cachedBuild());
  const program = join(folder, 'dist/urk.js');
  return {
    folder,
    urk: (args, options = {}) => run(process.execPath, [program, ...args], isolated(options)),
    spawnUrk: (args, options = {}) => start(process.execPath, [program, ...args], isolated(options)),
  };
}

async function cachedBuild(): Promise<string> {
  const found = spawnSync('git', ['cat-file', '-e', `${commit}^{tree}`], { cwd: checkout });
  if (found.status !== 0) skip("needs git, and the repository's history back to the first release");
  // The build borrows this checkout's node_modules, so each checkout has its own.
  const key = createHash('sha256').update(`${commit} ${checkout}`).digest('hex').slice(0, 12);
  const folder = join(ownCache(), key);
  if (existsSync(join(folder, 'dist/urk.js'))) return folder;
  const partial = mkdtempSync(`${folder}.partial-`);
  try {
    await build(partial);
    // Another test file may have been quicker.
    if (existsSync(join(folder, 'dist/urk.js'))) return folder;
    try {
      renameSync(partial, folder);
    } catch (error) {
      if (!existsSync(join(folder, 'dist/urk.js'))) throw new Error(`Delete ${folder}`, { cause: error });
    }
    return folder;
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}

async function build(folder: string): Promise<void> {
  const archive = join(folder, 'release.tar');
  await mustRun('git', ['archive', '-o', archive, commit], { cwd: checkout });
  await mustRun('tar', ['-xf', archive], { cwd: folder });
  rmSync(archive);
  symlinkSync(join(checkout, 'node_modules'), join(folder, 'node_modules'));
  await mustRun(process.execPath, ['--import', './src/build/register.js', 'src/build/build.ts'], { cwd: folder });
}

/** What lies here gets run, so nobody else may have put it there. */
function ownCache(): string {
  const folder = join(tmpdir(), `urk-first-release-${process.getuid?.()}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (lstatSync(folder).uid !== process.getuid?.()) throw new Error(`${folder} belongs to another account`);
  return folder;
}
