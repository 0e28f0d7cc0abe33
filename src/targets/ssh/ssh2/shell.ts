import { PassThrough, type Readable } from 'node:stream';
import type { ClientChannel } from 'ssh2';
import { delivered, drained } from '../../drain.ts';
import { printable } from '../../printable.ts';
import { HostError, type Shell } from '../../target.ts';
import { messageOf } from '../basics/errors.ts';
import { loginName, type SshSettings } from '../config/settings.ts';
import type { Ssh2Connection } from './connection.ts';

export async function openShell(connection: Ssh2Connection, settings: SshSettings): Promise<Shell> {
  const start = (agentForward: boolean): Promise<Shell> =>
    new Promise((resolve, reject) => {
      const options = { env: settings.environment, agentForward };
      const forget = connection.onLost((why) => reject(new Error(why)));
      connection.send(() =>
        connection.client.exec('sh', options, (error, channel) => {
          forget();
          if (error) reject(error);
          else resolve(channelShell(connection, channel));
        }),
      );
    });
  try {
    // A host that forbids agent forwarding is still of use.
    return await (connection.forwardsAgent ? start(true).catch(() => start(false)) : start(false));
  } catch (error) {
    throw new HostError(`cannot start sh as ${loginName(settings)}: ${printable(messageOf(error))}`);
  }
}

/** ssh2's channel is no ordinary stream (it cannot be destroyed, and outlives its connection), so it is wrapped. */
function channelShell(connection: Ssh2Connection, channel: ClientChannel): Shell {
  const stdin = connection.writerTo(channel);
  const [stdout, stderr] = [new PassThrough(), new PassThrough()];
  const pairs: [Readable, PassThrough][] = [
    [channel, stdout],
    [channel.stderr, stderr],
  ];
  let received = 0;
  for (const [source, sink] of pairs) {
    source.on('error', () => {}).pipe(sink, { end: false });
    source.on('data', (chunk: Buffer) => (received += chunk.length));
  }

  let end: (why: string) => void;
  const ended = new Promise<string>((resolve) => (end = resolve));
  let isOver = false;
  function finish(why: string): void {
    if (isOver) return;
    isOver = true;
    forget();
    stdin.destroy();
    for (const [source, sink] of pairs) {
      source.unpipe(sink);
      for (let rest: unknown = source.read(); rest !== null; rest = source.read()) sink.write(rest);
      source.removeAllListeners('data').resume();
      sink.end();
    }
    connection.send(() => channel.close());
    void delivered([stdout, stderr]).then(() => end(why));
  }

  let exit: string | undefined;
  const forget = connection.onLost((why) => finish(exit ?? why));
  const closed = new Promise((resolve) => channel.once('close', resolve));
  void closed.then(() => finish(exit ?? 'the host closed the session'));
  channel.once('exit', (code: number | null, signal?: string) => {
    const why =
      code === null ? `the shell was killed by ${printable(signal ?? '')}` : `the shell exited with code ${code}`;
    exit = why;
    const outputs = { streams: pairs.flat(), received: () => received, roundTrip: () => connection.roundTrip() };
    void drained({ ...outputs, closed: Promise.race([closed, ended]) }).then(() => finish(why));
  });
  return {
    stdin,
    stdout,
    stderr,
    ended,
    close(): void {
      finish('closed by urk');
      for (const [, sink] of pairs) sink.destroy();
    },
  };
}
