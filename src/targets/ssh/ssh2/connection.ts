import { Writable } from 'node:stream';
import type { Client, ClientChannel } from 'ssh2';
import { printable } from '../../printable.ts';
import type { SshSettings } from '../config/settings.ts';
import { takeOverPings } from './internals.ts';
import type { RawStream } from './raw-stream.ts';

const sliceBytes = 32 * 1024;
/** Enough for one after each slice of a full window; a fast upload needs none. */
const uploadPingsPerSecond = 128;

/** A connection that has logged in. */
export interface Ssh2Connection {
  readonly client: Client;
  readonly forwardsAgent: boolean;
  /** Resolves with words for why. */
  readonly lost: Promise<string>;
  /** Returns the way to stop listening. */
  onLost(listener: (why: string) => void): () => void;
  /** ssh2 throws when a dead connection is used. */
  send(action: () => void): void;
  /** Resolves when the host has answered, so all that it sent earlier has arrived. */
  roundTrip(): Promise<void>;
  writerTo(channel: ClientChannel): Writable;
  close(): void;
}

export function createConnection(
  client: Client,
  raw: RawStream,
  settings: SshSettings,
  forwardsAgent: boolean,
  closed: AbortSignal,
): Ssh2Connection {
  const listeners = new Set<(why: string) => void>();
  const lost = new Promise<string>((resolve) => listeners.add(resolve));
  let whyLost: string | undefined;

  function lose(why: string): void {
    if (whyLost !== undefined) return;
    whyLost = why;
    clearTimeout(silence);
    closed.removeEventListener('abort', close);
    raw.close();
    for (const listener of listeners) listener(why);
  }
  function send(action: () => void): void {
    try {
      if (whyLost === undefined) action();
    } catch (error) {
      lose(`the connection failed: ${String(error)}`);
    }
  }
  function close(): void {
    send(() => client.end());
    lose('closed by urk');
  }

  // sshd announces its other host keys, and holds back what follows until that is acknowledged. Any packet does so
  // 40 ms sooner than TCP would.
  const ping = takeOverPings(client, () => void roundTrip());
  const roundTrip = (): Promise<void> => new Promise((resolve) => send(() => ping(resolve)));

  // Any byte from the host shows that it lives. ssh2's own keepalive counts only the answers to its pings.
  let unanswered = 0;
  const silence = setTimeout(
    () => {
      if (unanswered++ >= Math.max(settings.aliveCount, 1))
        return lose(`the host did not answer for ${unanswered * settings.aliveSeconds} s`);
      silence.refresh();
      void roundTrip();
    },
    Math.min(settings.aliveSeconds, 86_400) * 1000,
  );
  raw.stream.on('data', () => {
    unanswered = 0;
    if (whyLost === undefined) silence.refresh();
  });

  // On a slow link a ping waits behind megabytes of upload. Pings among the data are answered as it gets through.
  let [second, pings, unpinged] = [0, 0, 0];
  function noteUpload(bytes: number): void {
    if ((unpinged += bytes) < sliceBytes) return;
    const now = Math.floor(performance.now() / 1000);
    [second, pings, unpinged] = [now, now === second ? pings + 1 : 1, 0];
    if (pings <= uploadPingsPerSecond) void roundTrip();
  }

  void raw.broken.then((error) => lose(error.message));
  client.on('error', (error) => lose(`the connection failed: ${printable(error.message)}`));
  closed.addEventListener('abort', close);
  return {
    client,
    forwardsAgent,
    lost,
    send,
    roundTrip,
    close,
    writerTo: (channel) => slicingWriter(channel, send, noteUpload),
    onLost(listener): () => void {
      if (whyLost === undefined) listeners.add(listener);
      else queueMicrotask(() => listener(whyLost ?? ''));
      return () => listeners.delete(listener);
    },
  };
}

/** Writes one packet's worth at a time, as the host's window allows. */
function slicingWriter(
  channel: ClientChannel,
  send: Ssh2Connection['send'],
  onSent: (bytes: number) => void,
): Writable {
  const writeFrom = (chunk: Buffer, at: number, done: () => void): void => {
    if (at >= chunk.length) return done();
    const slice = chunk.subarray(at, at + sliceBytes);
    send(() =>
      channel.write(slice, (error) => {
        if (error) return done();
        onSent(slice.length);
        writeFrom(chunk, at + sliceBytes, done);
      }),
    );
  };
  return new Writable({
    highWaterMark: 8 * sliceBytes,
    write: (chunk: Buffer, _encoding, done) => writeFrom(chunk, 0, done),
    writev(queued, done): void {
      const chunks = queued.map(({ chunk }) => chunk as Buffer);
      // Small writes share a packet; large ones are not worth a copy.
      const rest = chunks.some(({ length }) => length > sliceBytes) ? chunks : [Buffer.concat(chunks)];
      const next = (): void => {
        const chunk = rest.shift();
        if (chunk) writeFrom(chunk, 0, next);
        else done();
      };
      next();
    },
    final(done): void {
      send(() => channel.end());
      done();
    },
  }).on('error', () => {});
}
