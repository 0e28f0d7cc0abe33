import type { SshSettings } from '../config/settings.ts';
import type { PoolState } from '../pool/state.ts';

export interface ConnectOptions {
  readonly password?: string;
  /** Whether the system's `ssh` takes over on a `NeedsOpenSshError`. */
  readonly canSwitch: boolean;
  readonly signal: AbortSignal;
}

/** All that the login to one host or jump host needs. */
export interface Ssh2Login extends ConnectOptions {
  readonly settings: SshSettings;
  readonly pool: PoolState;
  readonly isJump: boolean;
}
