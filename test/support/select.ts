import { existsSync, readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import { defaultSystem, systems } from '../hosts/systems.ts';
import { checkout } from './folders.ts';

/** One run of one test file. */
export interface Job {
  name: string;
  file: string;
  env: Record<string, string>;
}

/** A filter is a test file, or the start of the paths of some. */
export function selectJobs(filters: string[], wantsAll: boolean): { jobs: Job[]; unmatched: string[] } {
  const all = globSync(wantsAll ? 'test/**/*.{test,matrix}.ts' : 'test/**/*.test.ts', { cwd: checkout });
  const matching = (filter: string) => {
    const path = relative(checkout, resolve(filter));
    return path.endsWith('.ts') && existsSync(filter) ? [path] : all.filter((file) => file.startsWith(path));
  };
  const files = [...new Set((filters.length > 0 ? filters : ['test']).flatMap(matching))];
  const jobs = files.flatMap((file): Job[] =>
    wantsAll
      ? [{ name: file, file, env: { URK_TEST_ALL: 'true' } }, ...onOtherSystems(file)]
      : [{ name: file, file, env: {} }],
  );
  return { jobs, unmatched: filters.filter((filter) => matching(filter).length === 0) };
}

export function mayUseHosts(file: string): boolean {
  return (
    file.startsWith('test/') && /hosts['/]|runner\/index|proveTemplate/.test(readFileSync(join(checkout, file), 'utf8'))
  );
}

/** The kinds meet every system's own tools. Their slow settings run once only. */
function onOtherSystems(file: string): Job[] {
  if (defaultSystem !== 'debian12' || !/^test\/kinds\/.*\.test\.ts$/.test(file) || !mayUseHosts(file)) return [];
  return Object.keys(systems)
    .filter((system) => system !== defaultSystem)
    .map((system) => ({ name: `${file} on ${system}`, file, env: { URK_TEST_SYSTEM: system } }));
}
