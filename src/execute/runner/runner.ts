import { randomBytes } from 'node:crypto';
import { HostError, type Shell } from '../../targets/target.ts';
import { DataStream } from './data.ts';
import { frameParser, type Frame } from './frames.ts';
import { Inbox } from './inbox.ts';
import { Pump } from './pump.ts';

const MOST_UNREAD_OUTPUT = 16 << 20;
const BEATS_PER_SILENCE = 4;
const KILL_PATIENCE_MS = 10_000;

export type Listener = (message: Frame | Buffer) => void | Promise<void>;

/** The controller's end of one long-lived `sh`. It takes one request at a time. */
export class Runner {
  readonly nonce = `\x1e${randomBytes(12).toString('hex')}`;
  readonly data: DataStream;
  readonly pump: Pump;
  /** The libraries that this shell has been sent. */
  readonly libraries = new Set<string>();
  /** While a person is being asked something, the host's silence means nothing. */
  patient = false;
  /** Whether this shell may hold the host's lock. */
  locking = false;
  lost?: HostError;
  private readonly inbox = new Inbox<Frame | Buffer>();
  private readonly heartbeat: NodeJS.Timeout;
  private unreadOutput = 0;
  private silentBeats = 0;
  private stepProcess?: string;
  private killing?: NodeJS.Timeout;
  /** The first cause that a part of the runner gave for leaving. */
  leaving?: string;

  constructor(
    readonly shell: Shell,
    private readonly silenceSeconds: number,
  ) {
    this.data = new DataStream(shell.stdout, this.nonce);
    this.pump = new Pump(shell.stdin);
    const parse = frameParser(this.nonce);
    shell.stdout.on('data', () => (this.silentBeats = 0));
    shell.stderr.on('data', (chunk: Buffer) => {
      this.silentBeats = 0;
      try {
        for (const message of parse(chunk)) this.sort(message);
      } catch (error) {
        this.drop(error instanceof Error ? error.message : String(error));
      }
    });
    void shell.ended.then((why) => this.dropEnded(why));
    // Beats are counted, not timed, so a controller that was busy or asleep does not blame the host.
    this.heartbeat = setInterval(() => this.beat(), (silenceSeconds * 1000) / BEATS_PER_SILENCE);
  }

  /** Runs shell code, and hands over frames and output until it is done. */
  request(code: string, listener: Listener): Promise<void> {
    this.answer(code);
    return this.listen(listener);
  }

  /** Sends the code that the runner asked for. The closing nonce shows that all of it arrived. */
  answer(code: string): void {
    const bytes = Buffer.from(`${code}\n#${this.nonce}`);
    this.pump.pass(Buffer.concat([Buffer.from(`${bytes.length}\n`), bytes]));
  }

  async listen(listener: Listener): Promise<void> {
    for (;;) {
      const message = await this.inbox.take();
      if (Buffer.isBuffer(message)) this.unreadOutput -= message.length;
      else if (message.verb === 'idle') return;
      await listener(message);
    }
  }

  /** Ends the running step, and any that starts before the runner has heard of it. */
  kill(): void {
    this.killing ??= setTimeout(() => this.drop('the step did not end when it was told to'), KILL_PATIENCE_MS);
    this.pump.stop();
    if (this.stepProcess) this.pump.kill(this.stepProcess);
  }

  /** The runner finishes its step, frees the lock and exits by itself. */
  drop(why: string): void {
    if (this.lost) return;
    this.lost = new HostError(why);
    clearInterval(this.heartbeat);
    clearTimeout(this.killing);
    this.pump.end();
    this.inbox.fail(this.lost);
    this.data.fail(this.lost);
    this.shell.close();
  }

  private dropEnded(how: string): void {
    this.drop(this.leaving === undefined ? how : `the runner on the host left, because ${this.leaving}`);
  }

  /** Frames about the link itself cannot wait for their turn. */
  private sort(message: Frame | Buffer): void {
    if (Buffer.isBuffer(message)) {
      if (this.unreadOutput > MOST_UNREAD_OUTPUT) return;
      this.unreadOutput += message.length;
      return this.inbox.put(message);
    }
    switch (message.verb) {
      case 'relay':
        return this.pump.guard(message.text, this.silenceSeconds);
      case 'pong':
        return this.pump.pong();
      case 'gone':
        return this.dropEnded(`the host's shell ended with status ${message.text}`);
      case 'leaving':
        this.leaving ??= message.text;
        return;
      case 'unlocked':
        this.locking = false;
        return;
      case 'pid':
        this.stepProcess = message.text;
        return this.killing && this.kill();
      case 'end':
      case 'due':
      case 'idle':
        this.stepProcess = undefined;
    }
    this.inbox.put(message);
  }

  private beat(): void {
    if (this.patient) return;
    if (++this.silentBeats > BEATS_PER_SILENCE) this.drop(`the host was silent for ${this.silenceSeconds} seconds`);
    else void this.pump.ping();
  }
}
