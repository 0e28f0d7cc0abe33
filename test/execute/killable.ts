import { spawn } from 'node:child_process';
import type { Shell, Target } from '../../src/index.ts';

/** Shell for a step on a `killableTarget`. It signals only the process group that the target started. */
export const killRunner = '{ kill -KILL "-${RUNNER:?}"; exit 137; }';

/** This machine, with the runner in a process group of its own that every step knows as $RUNNER. */
export function killableTarget(env: NodeJS.ProcessEnv = { PATH: process.env.PATH }) {
  const exits: Promise<string>[] = [];
  async function shell(): Promise<Shell> {
    const child = spawn('/bin/sh', ['-c', 'RUNNER=$$ exec /bin/sh'], { detached: true, env, cwd: '/' });
    const { stdin, stdout, stderr } = child;
    stdin.on('error', () => {});
    const exit = new Promise<string>((resolve) =>
      child.on('exit', (code, signal) => resolve(signal ?? `code ${code}`)),
    );
    const closed = new Promise((resolve) => child.on('close', resolve));
    exits.push(exit);
    const close = () => [stdin, stdout, stderr].forEach((stream) => stream.destroy());
    return { stdin, stdout, stderr, close, ended: closed.then(async () => `the shell ended with ${await exit}`) };
  }
  const target: Target = { connect: async () => ({ shell, close() {} }) };
  return { ...target, wasKilled: async () => (await Promise.all(exits)).includes('SIGKILL') };
}
