import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { PassThrough } from 'node:stream';
import { delivered, drained } from '../../drain.ts';
import { printable } from '../../printable.ts';
import type { Shell } from '../../target.ts';
import { createDelimiters } from './delimiters.ts';

export interface RemoteShell {
  readonly shell: Shell;
  /** Resolves with nothing once the shell answers, or with all that was said if ssh ends first. */
  readonly started: Promise<string | undefined>;
}

/** Makes a `Shell` of a running `ssh host sh`. `log` gives what ssh itself has said so far. */
export function remoteShell(child: ChildProcessWithoutNullStreams, log: () => string): RemoteShell {
  const { firstLine, follow } = createDelimiters();
  const [out, err] = [
    { source: child.stdout, sink: new PassThrough(), delimited: follow() },
    { source: child.stderr, sink: new PassThrough(), delimited: follow() },
  ];
  const pipes = [child.stdin, child.stdout, child.stderr];
  for (const pipe of pipes) pipe.on('error', () => {});
  child.stdin.write(firstLine);

  let start!: (complaint?: string) => void;
  const started = new Promise<string | undefined>((resolve) => (start = resolve));
  let end!: (why: string) => void;
  const ended = new Promise<string>((resolve) => (end = resolve));
  const exited = (): string | undefined =>
    out.delimited.exitCode && `the shell exited with code ${out.delimited.exitCode}`;
  let received = 0;
  let isOver = false;

  function finish(why: string): void {
    if (isOver) return;
    isOver = true;
    for (const pipe of pipes) pipe.destroy();
    // The group holds ssh's proxies too. The host sees a closed connection, and signals nothing.
    if (child.pid !== undefined && child.exitCode === null && child.signalCode === null) killGroup(child.pid);
    child.unref();
    for (const { sink } of [out, err]) sink.end();
    void delivered([out.sink, err.sink]).then(() => end(why));
  }

  for (const { source, sink, delimited } of [out, err]) {
    sink.on('drain', () => source.resume());
    source.on('data', (chunk: Buffer) => {
      received += chunk.length;
      const output = delimited.pass(chunk);
      if (output.length > 0 && sink.writable && !sink.write(output)) source.pause();
      if (out.delimited.hasStarted) start();
      const why = err.delimited.exitCode && exited();
      if (why) finish(why);
    });
  }

  const closed = new Promise((resolve) => child.once('close', resolve));
  child.once('exit', () => {
    void drained({ streams: [out.source, out.sink, err.source, err.sink], received: () => received, closed }).then(
      () => {
        start(`${Buffer.from(`${out.delimited.before}\n${err.delimited.before}`, 'latin1').toString()}\n${log()}`);
        const lastWords = printable(log().trim().split('\n').at(-1) ?? '');
        finish(exited() ?? `the connection was lost: ${lastWords || 'ssh ended'}`);
      },
    );
  });
  const close = (): void => {
    finish('closed by urk');
    for (const { sink } of [out, err]) sink.destroy();
  };
  return { shell: { stdin: child.stdin, stdout: out.sink, stderr: err.sink, ended, close }, started };
}

function killGroup(leader: number): void {
  try {
    process.kill(-leader, 'SIGTERM');
  } catch {
    // It has just ended by itself.
  }
}
