import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, tempDir } from '../support/folders.ts';
import { mustRun, run, type Result, type RunOptions } from '../support/process.ts';

/** Runs npm as from a new shell, on a machine without a compiler: ssh2's optional addon takes long to build. */
export function npm(args: string[], cwd: string, env: RunOptions['env'] = {}): Promise<Result> {
  const inherited = Object.keys(process.env).filter((name) =>
    /^npm_(lifecycle|package|config_local_prefix)/.test(name),
  );
  const settings = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_fund: 'false' };
  const unset = Object.fromEntries(inherited.map((name) => [name, undefined]));
  return run('npm', args, { cwd, env: { ...unset, ...settings, CC: 'false', CXX: 'false', ...env } });
}

/** A git repository of the working tree as it is now, with nothing installed or built. */
export async function freshClone(): Promise<string> {
  const folder = tempDir();
  const listing = await mustRun('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: checkout,
  });
  for (const file of listing.split('\0')) {
    if (file !== '' && existsSync(join(checkout, file))) cpSync(join(checkout, file), join(folder, file));
  }
  const commit = 'git -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -qm test';
  await mustRun('sh', ['-ec', `git init -q; git add -A; ${commit}`], { cwd: folder });
  return folder;
}

export function emptyProject(): string {
  return tempDir({ 'package.json': '{ "private": true, "type": "module" }' });
}

/** A project outside the checkout that has installed the tarball from `npm pack`. */
export async function projectWithTarball(env?: RunOptions['env']): Promise<string> {
  const project = emptyProject();
  succeeded(await npm(['install', await packTarball()], project, env));
  return project;
}

export async function packTarball(): Promise<string> {
  const clone = await freshClone();
  symlinkSync(join(checkout, 'node_modules'), join(clone, 'node_modules'));
  return join(clone, succeeded(await npm(['pack', '--silent'], clone)).stdout.trim());
}

export function succeeded(result: Result): Result {
  if (result.exitCode !== 0) throw new Error(`Exit code ${result.exitCode}:\n${result.output}`);
  return result;
}
