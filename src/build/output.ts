import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root: string = fileURLToPath(new URL('../..', import.meta.url));
export const dist: string = join(root, 'dist');

export interface BuildOutput {
  name: string;
  contents: string | Uint8Array;
  executable?: boolean;
}

/** In order and by rename, so that a urk that starts during a build never reads half a file. Removes the rest. */
export function writeOutputs(outputs: BuildOutput[]): void {
  for (const { name, contents, executable } of outputs) {
    const temporary = join(dist, `${name}.${process.pid}`);
    mkdirSync(dirname(temporary), { recursive: true });
    writeFileSync(temporary, contents, { mode: executable ? 0o755 : 0o644 });
    renameSync(temporary, join(dist, name));
  }
  const names = new Set(outputs.map(({ name }) => name));
  for (const entry of readdirSync(dist, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    if (entry.isFile() && !names.has(relative(dist, path).replaceAll(sep, '/'))) rmSync(path, { force: true });
  }
}
