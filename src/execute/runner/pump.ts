import type { Writable } from 'node:stream';
import type { Order } from '../protocol.ts';

export const BLOCK = 65_536;

/** Gives orders to the runner's pump, the process that owns its standard input. */
export class Pump {
  /** Bytes that were announced and are not supplied yet. Orders wait for them. */
  owed = 0;
  private state: 'starting' | 'running' | 'ended' = 'starting';
  private stopped = false;
  private readonly awaitingPong: (() => void)[] = [];
  private delayedOrders = '';
  private resume?: () => void;

  constructor(private readonly input: Writable) {
    // A broken pipe shows as the end of the shell, which has the better message.
    input.on('error', () => undefined);
    input.on('drain', () => this.resume?.());
  }

  get ended(): boolean {
    return this.state === 'ended';
  }

  /** Until now the shell was reading its own script from the same stream, and no order could be sent. */
  guard(relayProcess: string, silenceSeconds: number): void {
    if (this.state !== 'starting') return;
    this.state = 'running';
    this.order('guard', Number(relayProcess), silenceSeconds);
  }

  /** Hands bytes on to the worker. `dd` copies whole blocks, so an odd rest is an order of its own. */
  pass(bytes: Buffer): void {
    if (this.state !== 'running') return;
    const whole = bytes.length > 4 * BLOCK ? bytes.length - (bytes.length % BLOCK) : 0;
    if (whole > 0) {
      this.announce(whole / BLOCK);
      void this.supply(bytes.subarray(0, whole));
    }
    const rest = bytes.subarray(whole);
    if (rest.length > 0) this.input.write(Buffer.concat([Buffer.from(orderLine('pass', rest.length, 1)), rest]));
  }

  /** Like `pass`, for bytes that are not at hand yet. Exactly these blocks must be supplied next. */
  announce(blocks: number): void {
    this.order('pass', BLOCK, blocks);
    this.owed = blocks * BLOCK;
  }

  /** Resolves when there is room for more. */
  async supply(bytes: Buffer): Promise<void> {
    if (this.state !== 'running') return;
    const hasRoom = this.input.write(bytes);
    if ((this.owed -= bytes.length) === 0 && this.delayedOrders) {
      this.input.write(this.delayedOrders);
      this.delayedOrders = '';
    }
    if (!hasRoom) await new Promise<void>((resolve) => (this.resume = resolve));
  }

  /** Resolves once the pump has dealt with everything sent before, or is gone. */
  ping(): Promise<void> {
    if (this.state !== 'running') return Promise.resolve();
    this.order('ping');
    return new Promise((resolve) => this.awaitingPong.push(resolve));
  }

  pong(): void {
    this.awaitingPong.shift()?.();
  }

  /** The worker starts no further step. */
  stop(): void {
    if (!this.stopped) this.order('stop');
    this.stopped = true;
  }

  kill(process: string): void {
    // Process 0 or 1 would mean far more than one step.
    if (/^[1-9]\d*$/.test(process) && process !== '1') this.order('kill', process);
  }

  end(): void {
    if (this.state !== 'ended') this.input.end();
    this.state = 'ended';
    for (const resolve of this.awaitingPong.splice(0)) resolve();
    this.resume?.();
  }

  private order(order: Order, ...words: (string | number)[]): void {
    if (this.state !== 'running') return;
    if (this.owed > 0) this.delayedOrders += orderLine(order, ...words);
    else this.input.write(orderLine(order, ...words));
  }
}

const orderLine = (order: Order, ...words: (string | number)[]): string => `${[order, ...words].join(' ')}\n`;
