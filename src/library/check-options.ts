import { didYouMean } from '../spec/suggest.ts';
import type { RunOptions } from './run.ts';

const shapes: Record<keyof RunOptions, 'list' | 'single'> = {
  hosts: 'list',
  inventory: 'list',
  values: 'list',
  vaultPasswordFiles: 'list',
  ageIdentityFiles: 'list',
  only: 'list',
  tags: 'list',
  skipTags: 'list',
  targets: 'single',
  limit: 'single',
  params: 'single',
  parallel: 'single',
  sudo: 'single',
  stateDir: 'single',
  takeOver: 'single',
  sshConfig: 'single',
  transport: 'single',
  onEvent: 'single',
  signal: 'single',
  killSignal: 'single',
};

/** For callers with no type checker: a misspelled `limit` must not come to mean every host. */
export function checkOptions(options: RunOptions): void {
  const known = new Map(Object.entries(shapes));
  for (const [name, value] of Object.entries(options)) {
    const shape = known.get(name);
    if (!shape)
      throw new TypeError(`there is no option "${name}". ${didYouMean(name, [...known.keys()]) ?? ''}`.trim());
    if (value !== undefined && Array.isArray(value) !== (shape === 'list')) {
      throw new TypeError(`${name} must ${shape === 'list' ? '' : 'not '}be an array`);
    }
  }
}
