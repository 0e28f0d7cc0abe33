import type { Duplex } from 'node:stream';
import type { HostError } from '../../target.ts';

/** A stream of bytes to an sshd. It takes writes at once, and holds them until it is through. */
export interface RawStream {
  readonly stream: Duplex;
  /** Resolves when it is broken, with the error to report if that happens while connecting. */
  readonly broken: Promise<HostError>;
  /** Sends what is waiting if it can, and waits for nothing. */
  close(): void;
}
