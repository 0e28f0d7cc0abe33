import { execFileSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { support } from './boot.ts';

/** The Node that runs the tests, as a host sees it. */
export const lentNode = `${support}/nodejs/bin/node`;

let mounts: string[] | undefined;

/** Some builds keep shared libraries beside the program, and find them by their place relative to it. */
export function nodeMounts(): string[] {
  if (mounts) return mounts;
  const program = realpathSync(process.execPath);
  const libraries = execFileSync('ldd', [program], { encoding: 'utf8' }).match(/(?<==> )\/\S+/g) ?? [];
  const folders = new Set(libraries.map((library) => realpathSync(dirname(library))));
  const own = [...folders].filter((folder) => !/^(\/usr)?\/lib(64)?(\/|$)/.test(folder));
  return (mounts = [
    `${program} ${lentNode} ro`,
    ...own.map((folder) => `${folder} ${join(dirname(lentNode), relative(dirname(program), folder))} ro`),
  ]);
}
