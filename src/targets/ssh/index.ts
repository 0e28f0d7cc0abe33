import { setMaxListeners } from 'node:events';
import type { Prompt } from '../prompt.ts';
import { HostError, type Connection, type Target } from '../target.ts';
import { NeedsOpenSshError } from './basics/errors.ts';
import { memo } from './basics/memo.ts';
import { isOpenSshInstalled } from './basics/openssh-installed.ts';
import type { Destination } from './config/destination.ts';
import { loadSshConfig, type SshConfig } from './config/index.ts';
import { findJumpChain, hopsOf, type JumpChain } from './config/jump-chain.ts';
import { agentNeedsOpenSsh, lostWithSsh2, needsOpenSsh } from './needs-openssh.ts';
import { unlessAborted } from './pool/retry.ts';
import { createPoolState } from './pool/state.ts';
import { createSsh2Transport } from './ssh2/index.ts';

export type { Destination };

export interface SshPoolOptions {
  /** Read instead of ~/.ssh/config and the system's file, as with `ssh -F`. */
  readonly sshConfig?: string;
  readonly transport?: 'auto' | 'ssh2' | 'openssh';
  readonly connectTimeoutSeconds?: number;
  readonly prompt?: Prompt;
  /** Hears, once each, of what the ssh config asks for and a connection is without. */
  readonly warn?: (message: string) => void;
}

export interface SshPool {
  /** Opens no connection. Rejects with a `SpecError` if the ssh config is broken. */
  resolve(destination: Destination): Promise<{ address: string; port: number; user: string }>;
  target(destination: Destination): Target;
  /** Ends every connection, those to jump hosts too. */
  close(): void;
}

/** SSH targets that share their config, keys, answers and jump hosts. */
export function createSshPool({
  sshConfig,
  transport = 'auto',
  connectTimeoutSeconds,
  prompt,
  warn,
}: SshPoolOptions = {}): SshPool {
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const pool = createPoolState(prompt, connectTimeoutSeconds, closing.signal);
  const connectWithSsh2 = createSsh2Transport(pool);
  let loaded: SshConfig | undefined;
  const config = (): SshConfig => (loaded ??= loadSshConfig(sshConfig));
  const chains = memo((): { found?: Promise<JumpChain> } => ({}));
  const chainTo = async (destination: Destination): Promise<JumpChain> =>
    (chains(JSON.stringify(destination)).found ??= findJumpChain(config(), destination));
  /** Hosts that ssh2 has tried in vain. sshd counts each such try against this address. */
  const switched = new Set<JumpChain>();
  const warnOnce = memo((message) => warn?.(message));

  async function connect(destination: Destination, signal: AbortSignal): Promise<Connection> {
    const chain = await chainTo(destination);
    const viaOpenSsh = async (): Promise<Connection> => {
      const { connectWithOpenSsh } = await import('./openssh/index.ts');
      return connectWithOpenSsh({
        chain,
        args: config().arguments(destination),
        password: destination.password,
        pool,
        signal,
      });
    };
    if (transport === 'openssh' || switched.has(chain)) return viaOpenSsh();
    const canSwitch = transport === 'auto' && isOpenSshInstalled();
    const hops = hopsOf(chain);
    const lost = lostWithSsh2(chain);
    const need = hops.map((hop) => needsOpenSsh(hop, pool)).find(Boolean);
    if (canSwitch) {
      const isNeeded = need !== undefined || lost.length > 0;
      if (isNeeded || (await Promise.all(hops.map((hop) => agentNeedsOpenSsh(hop, pool)))).includes(true))
        return viaOpenSsh();
    }
    try {
      const connection = await connectWithSsh2(chain, { password: destination.password, canSwitch, signal });
      for (const protection of lost) warnOnce(`ssh2 connects without ${protection}: ${remedy()}`);
      return connection;
    } catch (error) {
      const lacking = error instanceof NeedsOpenSshError;
      if (lacking && canSwitch) {
        switched.add(chain);
        return viaOpenSsh();
      }
      const cause = lacking ? 'that' : (need ?? lost[0]);
      if (!(error instanceof HostError) || !cause) throw error;
      throw new HostError(`${error.message}. ssh2 cannot handle ${cause}: ${remedy()}`);
    }
  }

  return {
    async resolve(destination): ReturnType<SshPool['resolve']> {
      const { address, port, user } = (await chainTo(destination)).settings;
      return { address, port, user };
    },
    target: (destination) => ({
      connect(caller): Promise<Connection> {
        const signal = caller ? AbortSignal.any([caller, closing.signal]) : closing.signal;
        return unlessAborted(connect(destination, signal), signal);
      },
    }),
    close: () => closing.abort(new HostError('closed by urk')),
  };
}

function remedy(): string {
  return isOpenSshInstalled() ? 'use --transport openssh' : 'install the OpenSSH client';
}
