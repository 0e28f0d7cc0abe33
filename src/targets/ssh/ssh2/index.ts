import { HostError, type Connection } from '../../target.ts';
import { DeniedError, JumpDeniedError, NeedsOpenSshError } from '../basics/errors.ts';
import { chainName, type JumpChain } from '../config/jump-chain.ts';
import { refusalMilliseconds } from '../pool/jump-guard.ts';
import { unlessAborted, withRetries } from '../pool/retry.ts';
import { serverName, type PoolState } from '../pool/state.ts';
import type { Ssh2Connection } from './connection.ts';
import { dial } from './dial.ts';
import type { ConnectOptions } from './options.ts';
import { openShell } from './shell.ts';

/** Connects in process. Each jump host is logged in to once, whatever the number of hosts behind it. */
export function createSsh2Transport(
  pool: PoolState,
): (chain: JumpChain, options: ConnectOptions) => Promise<Connection> {
  const jumps = new Map<string, Promise<Ssh2Connection>>();

  function jumpConnection(chain: JumpChain, canSwitch: boolean): Promise<Ssh2Connection> {
    const name = chainName(chain);
    const known = jumps.get(name);
    if (known) return known;
    const opening = openConnection(chain, { canSwitch, signal: pool.closed }, true).catch((error: unknown) => {
      if (!(error instanceof HostError) || error instanceof NeedsOpenSshError) throw error;
      // Never a TransientError, so that the hosts behind it do not repeat its retries.
      throw new (error instanceof DeniedError ? JumpDeniedError : HostError)(
        `jump host ${chain.settings.alias}: ${error.message}`,
      );
    });
    jumps.set(name, opening);
    const forget = (): boolean => jumps.delete(name);
    const forgetFailure = (error: unknown): unknown =>
      error instanceof JumpDeniedError ? setTimeout(forget, refusalMilliseconds).unref() : forget();
    void opening.then((connection) => connection.lost).then(forget, forgetFailure);
    return opening;
  }

  function openConnection(
    { settings, via }: JumpChain,
    options: ConnectOptions,
    isJump: boolean,
  ): Promise<Ssh2Connection> {
    const { signal } = options;
    if (settings.option('revokedhostkeys')) throw new NeedsOpenSshError('the ssh config names RevokedHostKeys');
    return withRetries(settings, signal, async () => {
      const jump = via && (await unlessAborted(jumpConnection(via, options.canSwitch), signal));
      return pool.throttle(serverName(settings))(async () => {
        signal.throwIfAborted();
        const raw = dial(settings, jump);
        // The server starts up while ssh2 loads.
        const { logInOver } = await import('./handshake.ts');
        return logInOver(raw, { ...options, settings, pool, isJump });
      });
    });
  }

  return async (chain, options) => {
    const connection = await openConnection(chain, options, false);
    return { shell: () => openShell(connection, chain.settings), close: () => connection.close() };
  };
}
