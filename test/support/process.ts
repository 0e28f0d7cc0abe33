import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { constants } from 'node:os';
import { eventually } from './eventually.ts';
import { hasProc, Skipped } from './needs.ts';

export interface RunOptions {
  /** Added to this process's environment; `undefined` removes a variable. */
  env?: Record<string, string | undefined>;
  cwd?: string;
  input?: string | Uint8Array;
}

export interface Result {
  /** 128 + N after signal N, as in a shell. */
  exitCode: number;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
  /** Both streams in the order they came, for an assertion's message. */
  output: string;
  stdoutBytes: Buffer;
}

export interface Running {
  child: ChildProcessWithoutNullStreams;
  result: Promise<Result>;
  /** Resolves once either stream has shown this. */
  waitFor: (text: string | RegExp) => Promise<void>;
}

/** Runs a program to its end. A failure is a result, not an exception. */
export function run(command: string, args: string[], options: RunOptions = {}): Promise<Result> {
  return start(command, args, { ...options, input: options.input ?? '' }).result;
}

/** Starts a program. Its stdin stays open unless `input` is given. */
export function start(command: string, args: string[], { env, cwd, input }: RunOptions = {}): Running {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
  const [stdout, stderr, output]: [Buffer[], Buffer[], Buffer[]] = [[], [], []];
  const text = (chunks: Buffer[]) => Buffer.concat(chunks).toString();
  let ended = false;
  child.stdout.on('data', (chunk) => stdout.push(chunk) && output.push(chunk));
  child.stderr.on('data', (chunk) => stderr.push(chunk) && output.push(chunk));
  child.stdin.on('error', () => {}); // A program may end without reading its input.
  if (input !== undefined) child.stdin.end(input);

  const result = new Promise<Result>((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => {
      ended = true;
      const exitCode = signal ? 128 + constants.signals[signal] : (code ?? 1);
      const stdoutBytes = Buffer.concat(stdout);
      // Where there is no /proc, urk refuses to run steps on this machine.
      if (!hasProc && text(output).includes('with /proc mounted')) reject(new Skipped('needs Linux with /proc'));
      resolve({ exitCode, signal, stdout: text(stdout), stderr: text(stderr), output: text(output), stdoutBytes });
    });
  });

  async function waitFor(wanted: string | RegExp): Promise<void> {
    const shown = () => (typeof wanted === 'string' ? text(output).includes(wanted) : wanted.test(text(output)));
    await eventually(`the output ${String(wanted)}`, () => ended || shown(), 60);
    if (!shown()) throw new Error(`${command} ended without showing ${String(wanted)}:\n${text(output)}`);
  }

  return { child, result, waitFor };
}

/** For set-up that must succeed: gives stdout, or throws with all the output. */
export async function mustRun(command: string, args: string[], options: RunOptions = {}): Promise<string> {
  const { exitCode, stdout, output } = await run(command, args, options);
  if (exitCode !== 0) throw new Error(`${[command, ...args].join(' ')} exited with ${exitCode}:\n${output}`);
  return stdout;
}
