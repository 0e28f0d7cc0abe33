import { statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { Problem } from '../../model/problem.ts';
import { Problems } from '../../model/problems.ts';
import { CONFIG_NAME, findConfig } from './find.ts';
import { readConfig } from './read.ts';

export function isConfig(path: string): boolean {
  return basename(path) === CONFIG_NAME;
}

/** What is wrong in the configs of the paths that lint was given. Who owns a file in CI says nothing about a run. */
export function configProblems(paths: readonly string[]): Problem[] {
  const problems = new Problems();
  const files = paths.flatMap((path) =>
    isConfig(path) ? path : (problems.attempt(() => findConfig(isFolder(path) ? path : dirname(path))) ?? []),
  );
  for (const file of new Map(files.map((file) => [resolve(file), file])).values()) {
    problems.attempt(() => readConfig(file));
  }
  return problems.list();
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
