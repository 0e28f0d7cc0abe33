import { lstatSync, realpathSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { specError } from '../../model/problem.ts';

export const CONFIG_NAME = 'urk.config.yml';
const REPOSITORY_MARKS = ['.git', '.hg', '.jj'];

/** The nearest config in `folder` or above it, no further up than the root of its repository. */
export function findConfig(folder: string): string | undefined {
  for (let current = realFolder(folder); ; current = dirname(current)) {
    const [file, misnamed] = [join(current, CONFIG_NAME), join(current, 'urk.config.yaml')];
    if (isThere(file)) return shortened(file);
    if (isThere(misnamed)) {
      throw specError('config', `urk does not read ${shortened(misnamed)}`, undefined, `Rename it to ${CONFIG_NAME}.`);
    }
    if (current === dirname(current) || REPOSITORY_MARKS.some((mark) => isThere(join(current, mark)))) return undefined;
  }
}

/** So that a link to a project is the same project. The folder of a playbook that a program built need not exist. */
export function realFolder(folder: string): string {
  try {
    return realpathSync(folder);
  } catch {
    return resolve(folder);
  }
}

/** A link that leads nowhere counts, so that it is reported. */
function isThere(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

function shortened(path: string): string {
  const near = relative('.', path);
  return near.startsWith('..') ? path : near;
}
