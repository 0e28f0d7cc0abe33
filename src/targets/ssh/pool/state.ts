import type { Prompt } from '../../prompt.ts';
import { createThrottle, type Throttle } from '../../throttle.ts';
import { memo } from '../basics/memo.ts';
import type { SshSettings } from '../config/settings.ts';
import { createKnownHosts, type KnownHosts } from '../host-keys/store.ts';
import { agentKeys } from '../login/agent.ts';
import { readKeyFile, type KeyFile } from '../login/key-file.ts';
import { createQuestions, type Questions } from '../login/questions.ts';
import { createJumpGuard, type JumpGuard } from './jump-guard.ts';

const defaultConnectSeconds = 15;
/** By default sshd starts to drop connections once ten are waiting to log in. */
const handshakesAtOnce = 8;

/** What the connections of one pool have in common, so that it is read or asked for once. */
export interface PoolState {
  readonly questions: Questions;
  readonly knownHosts: KnownHosts;
  readonly keyFile: (path: string) => KeyFile;
  readonly agentKeys: (socketPath: string) => Promise<Buffer[] | undefined>;
  /** For the logins that one sshd has to answer. */
  readonly throttle: (server: string) => Throttle;
  readonly jumpGuard: (chain: string) => JumpGuard;
  readonly connectSeconds: (settings: SshSettings) => number;
  /** Fires when the pool is closed. */
  readonly closed: AbortSignal;
}

export function createPoolState(
  prompt: Prompt | undefined,
  connectSeconds: number | undefined,
  closed: AbortSignal,
): PoolState {
  return {
    questions: createQuestions(prompt),
    knownHosts: createKnownHosts(),
    keyFile: memo(readKeyFile),
    agentKeys: memo(agentKeys),
    throttle: memo(() => createThrottle(handshakesAtOnce)),
    jumpGuard: memo(createJumpGuard),
    connectSeconds: (settings) => connectSeconds || settings.connectSeconds || defaultConnectSeconds,
    closed,
  };
}

/** Hosts that share a ProxyCommand usually share the sshd behind it. */
export function serverName({ option, address, port }: SshSettings): string {
  return option('proxycommand') ?? `${address} ${port}`;
}
