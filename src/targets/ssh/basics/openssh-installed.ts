import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { memo } from './memo.ts';

const isOnPath = memo((path) => path.split(delimiter).some((directory) => existsSync(join(directory, 'ssh'))));

export function isOpenSshInstalled(): boolean {
  return isOnPath(process.env.PATH ?? '');
}
