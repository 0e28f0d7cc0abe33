import { setTimeout as sleep } from 'node:timers/promises';
import { JumpDeniedError } from '../basics/errors.ts';

/** sshd adds 5 s of penalty for a failed login, and bans the address once it owes 15. At this pace it never does. */
export const refusalMilliseconds = 10_000;

export type JumpGuard = <T>(logIn: () => Promise<T>) => Promise<T>;

/**
 * For hosts that each log in to one jump host by themselves. The first goes alone, and if the jump host refuses it,
 * the others get its error without a try of their own.
 */
export function createJumpGuard(): JumpGuard {
  let first: Promise<unknown> | undefined;
  let refusal: JumpDeniedError | undefined;

  function remember(error: unknown): never {
    if (error instanceof JumpDeniedError && !refusal) {
      refusal = error;
      setTimeout(() => (first = refusal = undefined), refusalMilliseconds).unref();
    }
    throw error;
  }

  return async (logIn) => {
    if (first) await first;
    if (refusal) throw refusal;
    const result = logIn().catch(remember);
    // A first host that is down must not hold the others up for long.
    first ??= Promise.race([result.catch(() => {}), sleep(refusalMilliseconds, undefined, { ref: false })]);
    return result;
  };
}
