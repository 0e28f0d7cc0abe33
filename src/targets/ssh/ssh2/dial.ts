import { spawn } from 'node:child_process';
import { connect } from 'node:net';
import { Duplex, type Readable, type Writable } from 'node:stream';
import { environmentWithoutSecrets } from '../../environment.ts';
import { printable } from '../../printable.ts';
import { HostError } from '../../target.ts';
import { messageOf, TransientError, TurnedAwayError, UnreachableError } from '../basics/errors.ts';
import { endpointName, type SshSettings } from '../config/settings.ts';
import type { Ssh2Connection } from './connection.ts';
import type { RawStream } from './raw-stream.ts';

const socketErrors: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'connection refused',
  ECONNRESET: 'the connection was reset',
  EPIPE: 'the connection was reset',
  ENOTFOUND: 'no such host name',
  EAI_AGAIN: 'the name server did not answer',
  EHOSTUNREACH: 'no route to host',
  ENETUNREACH: 'the network is unreachable',
  ETIMEDOUT: 'the connection timed out',
};

interface DialOutcome {
  /** Hands over the real streams. */
  readonly through: (input: Readable, output: Writable) => void;
  readonly fail: (kind: typeof HostError, why: string) => void;
}

export function dial(settings: SshSettings, jump: Ssh2Connection | undefined): RawStream {
  let output: Writable | undefined;
  let waiting: Buffer[] = [];
  const flush = (): void => {
    if (!output?.writable || waiting.length === 0) return;
    const chunks = waiting;
    waiting = [];
    // Only a socket can gather the pieces by itself.
    const pieces = jump ? [Buffer.concat(chunks)] : chunks;
    output.cork();
    for (const piece of pieces) output.write(piece);
    output.uncork();
  };
  // ssh2 writes each packet in several pieces: send all that one turn wrote together. SSH's window bounds the amount.
  const stream = new Duplex({
    read(): void {},
    write(chunk: Buffer, _encoding, done): void {
      if (waiting.push(chunk) === 1) process.nextTick(flush);
      done();
    },
  });
  let report: (error: HostError) => void;
  const broken = new Promise<HostError>((resolve) => (report = resolve));
  const ends: DialOutcome = {
    through(input, opened): void {
      input.on('data', (chunk: Buffer) => stream.push(chunk));
      output = opened;
      flush();
    },
    // A turn later, so that the server's last words are read first.
    fail: (kind, why) => void setImmediate(() => report(new kind(why))),
  };
  const hangUp = jump
    ? viaJump(settings, jump, ends)
    : settings.proxyCommand
      ? viaCommand(settings.proxyCommand, ends)
      : viaTcp(settings, ends);
  return {
    stream,
    broken,
    close(): void {
      flush();
      hangUp();
      stream.destroy();
    },
  };
}

function viaTcp({ address, port, option }: SshSettings, { through, fail }: DialOutcome): () => void {
  const family = { inet: 4, inet6: 6 }[option('addressfamily')?.toLowerCase() ?? ''];
  // Node gives each of a name's addresses only 250 ms by default, which a distant host needs.
  const socket = connect({
    host: address,
    port,
    family,
    localAddress: option('bindaddress'),
    noDelay: true,
    autoSelectFamilyAttemptTimeout: 2000,
  });
  socket.on('error', ({ code = '', message }: NodeJS.ErrnoException) => {
    const wasReset = code === 'ECONNRESET' || code === 'EPIPE';
    const kind = wasReset ? TurnedAwayError : code === 'EAI_AGAIN' ? TransientError : UnreachableError;
    fail(kind, socketErrors[code] ?? message);
  });
  socket.on('close', () => fail(TurnedAwayError, 'the host closed the connection'));
  through(socket, socket);
  return () => socket.destroy();
}

function viaCommand(command: string, { through, fail }: DialOutcome): () => void {
  const child = spawn('/bin/sh', ['-c', `exec ${command}`], { env: environmentWithoutSecrets(), detached: true });
  let said = '';
  child.stderr.on('data', (chunk: Buffer) => (said = (said + chunk.toString()).slice(-1000)));
  child.stdin.on('error', () => {});
  child.on('error', (error) => fail(HostError, `cannot start the ProxyCommand: ${error.message}`));
  child.on('close', (code) => {
    const wasTurnedAway = code === 0 || /_exchange_identification|reset by peer/.test(said);
    fail(
      wasTurnedAway ? TurnedAwayError : UnreachableError,
      `the ProxyCommand ended: ${printable(said) || `exit code ${code}`}`,
    );
  });
  through(child.stdout, child.stdin);
  return () => {
    for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
    child.kill('SIGHUP');
    child.unref();
  };
}

function viaJump(settings: SshSettings, jump: Ssh2Connection, { through, fail }: DialOutcome): () => void {
  let hangUp: (() => void) | undefined;
  let isClosed = false;
  const forget = jump.onLost((why) => fail(TransientError, `the jump host was lost: ${why}`));
  const refuse = (error: unknown): void =>
    fail(
      UnreachableError,
      `the jump host cannot reach ${endpointName(settings)}: ${printable(messageOf(error).replace('(SSH) Channel open failure: ', ''))}`,
    );
  try {
    jump.client.forwardOut('127.0.0.1', 0, settings.address, settings.port, (error, channel) => {
      if (error) return refuse(error);
      channel.on('error', () => {}).on('end', () => fail(TurnedAwayError, 'the host closed the connection'));
      hangUp = () => jump.send(() => channel.close());
      if (isClosed) hangUp();
      else through(channel, jump.writerTo(channel));
    });
  } catch (error) {
    fail(TransientError, `the jump host was lost: ${messageOf(error)}`);
  }
  return () => {
    isClosed = true;
    forget();
    hangUp?.();
  };
}
