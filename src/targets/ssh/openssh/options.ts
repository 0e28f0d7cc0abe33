import type { JumpChain } from '../config/jump-chain.ts';
import type { PoolState } from '../pool/state.ts';

/** All that a run of `ssh` needs. */
export interface OpenSshLogin {
  readonly chain: JumpChain;
  /** The config and the destination. */
  readonly args: readonly string[];
  readonly password?: string;
  readonly pool: PoolState;
  readonly signal: AbortSignal;
}
