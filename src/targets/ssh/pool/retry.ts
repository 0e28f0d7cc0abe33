import { setTimeout as sleep } from 'node:timers/promises';
import { HostError } from '../../target.ts';
import { TransientError, TurnedAwayError, UnreachableError } from '../basics/errors.ts';
import type { SshSettings } from '../config/settings.ts';

const transientRetries = 5;
const turnedAwayAdvice =
  'The host turned every try away. sshd does that when it is busy (MaxStartups), and for up to ten minutes after ' +
  'failed logins from one address (PerSourcePenalties)';

/** Repeats an attempt to connect. Nothing has run on the host by then, so nothing can run twice. */
export async function withRetries<T>(
  settings: SshSettings,
  signal: AbortSignal,
  attempt: () => Promise<T>,
): Promise<T> {
  let attemptsLeft = Number(settings.option('connectionattempts') ?? 1);
  for (let retries = 0; ;) {
    try {
      signal.throwIfAborted();
      return await attempt();
    } catch (error) {
      signal.throwIfAborted();
      if (error instanceof TransientError && retries < transientRetries) {
        // Hosts that were turned away together must not come back together.
        await sleep(100 * 2 ** retries++ * (0.5 + Math.random()), undefined, { signal });
      } else if (error instanceof UnreachableError && --attemptsLeft > 0) await sleep(1000, undefined, { signal });
      else throw error instanceof TurnedAwayError ? new HostError(`${error.message}. ${turnedAwayAdvice}`) : error;
    }
  }
}

/** Stops waiting when the signal fires. The work itself goes on, as others may be waiting for it too. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
