import { setTimeout as sleep } from 'node:timers/promises';
import { request } from '../requests.ts';
import { HostError } from '../../targets/target.ts';
import type { PlayState } from './context.ts';
import type { Session } from '../runner/session.ts';

const POLL_MS = 1000;

/**
 * If a step took the host down, waits for its next boot and returns true. The step was recorded before the host went
 * down, so that a controller that dies meanwhile, as a local one must, does not reboot it again.
 */
export async function awaitReboot(session: Session, play: PlayState): Promise<boolean> {
  const entry = play.rebooting;
  if (!entry) return false;
  play.rebooting = undefined;
  entry.over = true;
  const seconds = entry.step.work.rebootSeconds ?? 0;
  const { boot, options } = session;
  const deadline = AbortSignal.timeout(Math.ceil(seconds * 1000));
  const patience = options.stop ? AbortSignal.any([deadline, options.stop]) : deadline;
  let problem: string | undefined;
  await session.disconnect();
  while (!patience.aborted) {
    await sleep(POLL_MS);
    try {
      await session.connect(patience);
      if (session.boot !== boot) {
        play.transcript.end(entry, 'changed');
        return true;
      }
      problem = undefined;
      await session.disconnect();
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
      if (!patience.aborted) problem = error.message;
    }
  }
  play.stopped = options.stop?.aborted ?? false;
  if (play.stopped) throw new HostError('interrupted while waiting for the host');
  if (problem !== undefined) throw new HostError(`the host was not back after ${seconds} s: ${problem}`);

  await session.connect();
  const rebooted = session.boot !== boot;
  if (!rebooted && entry.cached) {
    const marker = [session.stateAccess().directory, entry.owner.task.name, entry.step.hash];
    await session.runner.request(session.rules() + request('unmark', marker), () => undefined);
  }
  play.failed ||= !rebooted;
  const message = rebooted ? undefined : `the host had not gone down after ${seconds} s`;
  play.transcript.end(entry, rebooted ? 'changed' : 'failed', { message });
  return rebooted;
}
