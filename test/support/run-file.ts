import { spawn } from 'node:child_process';
import { existsSync, openSync, closeSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, tempDir } from './folders.ts';
import type { Tally } from './tally.ts';

export interface FileResult extends Tally {
  output: string;
  seconds: number;
}

const preload = new URL('preload.js', import.meta.url).href;
const groups = new Set<number>();
process.on('exit', () => groups.forEach(killGroup));

/** Runs one test file in a process group of its own, of which nothing outlives it. */
export async function runFile(file: string, limitSeconds: number, env = {}): Promise<FileResult> {
  const folder = tempDir();
  const [tallyFile, logFile] = [join(folder, 'tally.json'), join(folder, 'log')];
  const log = openSync(logFile, 'a');
  const began = Date.now();
  const child = spawn(process.execPath, ['--import', preload, file], {
    cwd: checkout,
    // A file that is killed cannot remove its temporary folders, so they lie within one of the runner.
    env: { ...process.env, ...env, URK_TEST_TALLY: tallyFile, URK_TEST_TMPDIR: folder },
    stdio: ['ignore', log, log],
    detached: true,
  });
  closeSync(log);
  const group = child.pid!;
  groups.add(group);
  let timedOut = false;
  const timer = setTimeout(() => {
    timedOut = true;
    killGroup(group);
  }, limitSeconds * 1000);
  const ending = await new Promise<string | number | null>((resolve) => {
    child.on('exit', (code, signal) => resolve(signal ?? code));
  });
  clearTimeout(timer);
  killGroup(group);

  const tally: Tally = existsSync(tallyFile)
    ? JSON.parse(readFileSync(tallyFile, 'utf8'))
    : { passed: 0, failed: [], skipped: [] };
  if (timedOut) tally.failed.push(`was stopped after ${limitSeconds} s`);
  if (tally.failed.length === 0 && ending !== 0) tally.failed.push(`ended with ${ending}`);
  if (tally.passed + tally.failed.length + tally.skipped.length === 0) tally.failed.push('has no tests');
  return { ...tally, output: readFileSync(logFile, 'utf8'), seconds: (Date.now() - began) / 1000 };
}

function killGroup(group: number): void {
  if (!groups.delete(group)) return;
  try {
    process.kill(-group, 'SIGKILL');
  } catch {
    // Everything in it has ended already.
  }
}
