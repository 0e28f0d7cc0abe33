import { HostError } from '../../target.ts';

/** Worth another try, as when sshd sheds load under `MaxStartups`. */
export class TransientError extends HostError {}

/** Nothing answered. Tried again only as often as `ConnectionAttempts` asks. */
export class UnreachableError extends HostError {}

/** The host took none of the keys and passwords. */
export class DeniedError extends HostError {}

/** ssh2 cannot do what this host needs, but the system's `ssh` may. */
export class NeedsOpenSshError extends HostError {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
