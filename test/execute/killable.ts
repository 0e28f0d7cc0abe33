import { spawn, type ChildProcessWithoutNullStreams, type StdioOptions } from 'node:child_process';
import type { Shell, Target } from '../../src/index.ts';

/** Shell for a step on a `killableTarget`. It signals only the process group that the target started. */
export const killRunner = '{ kill -KILL "-${RUNNER:?}"; exit 137; }';

/** This machine, with the runner in a process group of its own that every step knows as $RUNNER. */
export function killableTarget(env: NodeJS.ProcessEnv = { PATH: process.env.PATH }) {
  const exits: Promise<string>[] = [];
  async function shell(): Promise<Shell> {
    // Every process inherits the last pipe, so the run ends only when a step that outlived the runner has ended too.
    const stdio: StdioOptions = ['pipe', 'pipe', 'pipe', ...Array(27).fill('ignore'), 'pipe'];
    const child = spawn('/bin/sh', ['-c', 'RUNNER=$$ exec /bin/sh'], { detached: true, env, cwd: '/', stdio });
    const { stdin, stdout, stderr } = child as ChildProcessWithoutNullStreams;
    stdin.on('error', () => {});
    const exit = new Promise<string>((resolve) =>
      child.on('close', (code, signal) => resolve(signal ?? `code ${code}`)),
    );
    exits.push(exit);
    const close = () => [stdin, stdout, stderr].forEach((stream) => stream.destroy());
    return { stdin, stdout, stderr, close, ended: exit.then((how) => `the shell ended with ${how}`) };
  }
  const target: Target = { connect: async () => ({ shell, close() {} }) };
  return { ...target, wasKilled: async () => (await Promise.all(exits)).includes('SIGKILL') };
}
