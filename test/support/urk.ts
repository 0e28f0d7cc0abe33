import { join } from 'node:path';
import { checkout, tempDir } from './folders.ts';
import { run, start, type Result, type Running, type RunOptions } from './process.ts';

export const urkPath = join(checkout, 'dist/urk.js');

let home: string | undefined;

/** Runs the built command line to its end. */
export function urk(args: string[], options: RunOptions = {}): Promise<Result> {
  return run(process.execPath, [urkPath, ...args], isolated(options));
}

/** Starts the built command line, for tests of signals, prompts and live output. */
export function spawnUrk(args: string[], options: RunOptions = {}): Running {
  return start(process.execPath, [urkPath, ...args], isolated(options));
}

/** The events or rows of `-o json`. */
export function jsonLines(text: string): any[] {
  return text.split('\n').flatMap((line) => (line === '' ? [] : [JSON.parse(line)]));
}

/** Keeps the tester's own keys, agent, state and colour settings out of the run. */
export function isolated(options: RunOptions): RunOptions {
  home ??= tempDir();
  const unset = ['SSH_AUTH_SOCK', 'XDG_STATE_HOME', 'XDG_CONFIG_HOME', 'NO_COLOR', 'FORCE_COLOR'];
  // Reading extra certificates doubles Node's start, and urk itself speaks no TLS.
  unset.push('NODE_EXTRA_CA_CERTS');
  const env = { ...Object.fromEntries(unset.map((name) => [name, undefined])), HOME: home, ...options.env };
  return { ...options, env };
}
