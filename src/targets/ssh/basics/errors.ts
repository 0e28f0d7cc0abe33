import { HostError } from '../../target.ts';

/** Worth another try. */
export class TransientError extends HostError {}

/** The host hung up before the login, as sshd does under `MaxStartups` and `PerSourcePenalties`. */
export class TurnedAwayError extends TransientError {}

/** Nothing answered. Tried again only as often as `ConnectionAttempts` asks. */
export class UnreachableError extends HostError {}

/** The host took none of the keys and passwords. */
export class DeniedError extends HostError {}

/** A jump host on the way took none of them. */
export class JumpDeniedError extends HostError {}

/** ssh2 cannot do what this host needs, but the system's `ssh` may. */
export class NeedsOpenSshError extends HostError {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
