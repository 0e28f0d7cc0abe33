import { hostname } from 'node:os';
import type { Facts } from '../../model/facts.ts';
import { HostError, type Connection, type Target } from '../../targets/target.ts';
import { readFacts } from './facts.ts';
import type { HostOptions } from '../host.ts';
import { localUser } from '../local-user.ts';
import { request } from '../requests.ts';
import type { Runner } from './runner.ts';
import { rulesSource } from './source.ts';
import { startRunner, type Started } from './start.ts';

export const ROOT_STATE = '/var/lib/urknall';
export const LOCK_WAIT_SECONDS = 10;

export interface StateAccess {
  readonly directory: string;
  readonly waitSeconds: number;
  /** Who is told to others that find the host locked. */
  readonly holder: string;
}

/** A host's connection and runner, which a reboot replaces. */
export class Session {
  private started?: Started;
  private connection?: Connection;
  private hasRules = false;
  private numbers = 0;
  private readonly stop = (): void => this.started?.runner.pump.stop();
  private readonly kill = (): void => this.started?.runner.kill();

  constructor(
    private readonly target: Target,
    readonly options: HostOptions,
  ) {}

  get runner(): Runner {
    return this.current().runner;
  }

  get facts(): Facts {
    return this.current().facts;
  }

  get boot(): string {
    return this.current().boot;
  }

  /** The account that steps run as. */
  get account(): string {
    return this.options.sudo ? 'root' : this.facts.user;
  }

  async connect(signal: AbortSignal | undefined = this.options.stop): Promise<void> {
    const connection = await this.target.connect(signal);
    try {
      this.started = await startRunner(connection, { ...this.options, stop: signal });
    } catch (error) {
      connection.close();
      throw error;
    }
    [this.connection, this.hasRules] = [connection, false];
    this.options.stop?.addEventListener('abort', this.stop);
    this.options.kill?.addEventListener('abort', this.kill);
  }

  /** Waits until the lock is free, so that a run that follows at once finds it so. */
  async disconnect(): Promise<void> {
    const { runner } = this;
    if (runner.locking && !runner.pump.ended)
      await runner.request(request('unlock'), () => undefined).catch(() => undefined);
    runner.drop('the connection was closed');
    this.connection?.close();
    this.connection = undefined;
    this.options.stop?.removeEventListener('abort', this.stop);
    this.options.kill?.removeEventListener('abort', this.kill);
  }

  async refreshFacts(): Promise<void> {
    const started = this.current();
    await started.runner.request(request('send_facts'), () => undefined);
    this.started = { ...started, ...(await readFacts(started.runner, started.login)) };
  }

  /** The code of the cache rules, if this runner has yet to get it. */
  rules(): string {
    const code = this.hasRules ? '' : rulesSource;
    this.hasRules = true;
    return code;
  }

  stateAccess(): StateAccess {
    const { stateDir, sudo, lockWaitSeconds } = this.options;
    return {
      directory: stateDir ?? (sudo ? ROOT_STATE : this.current().userState),
      waitSeconds: lockWaitSeconds ?? LOCK_WAIT_SECONDS,
      holder: `${localUser()}@${hostname()} (urk, process ${process.pid}) since ${new Date().toISOString()}`,
    };
  }

  /** Where the state would be if `sudo` were the other way. */
  otherState(): string | undefined {
    const { stateDir, sudo } = this.options;
    if (stateDir !== undefined) return undefined;
    return sudo ? this.current().userState : ROOT_STATE;
  }

  /** Numbers for tasks and steps, never reused within the runner's life. */
  nextNumber(): number {
    return ++this.numbers;
  }

  private current(): Started {
    if (!this.started) throw new HostError('not connected');
    return this.started;
  }
}
