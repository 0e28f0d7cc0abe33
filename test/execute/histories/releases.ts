import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as current from '../../../src/index.ts';
import { firstRelease } from '../../support/index.ts';

export type Urk = Pick<typeof current, 'apply' | 'plan' | 'loadPlaybook'>;

export const currentUrk: Urk = current;

export async function firstUrk(): Promise<Urk> {
  return import(pathToFileURL(join((await firstRelease()).folder, 'dist/index.mjs')).href);
}
