import { readdirSync, statSync } from 'node:fs';
import { inventoryError } from './parsed.ts';

/** Sorted, without hidden files and editors' backups. */
export function namesInFolder(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => !/^\.|~$|^#.*#$/.test(name))
      .sort();
  } catch (error) {
    throw inventoryError(`cannot read the folder ${folder}: ${(error as NodeJS.ErrnoException).code}`);
  }
}

/** Follows links. What cannot be looked at counts as a file, so that reading it reports why. */
export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
