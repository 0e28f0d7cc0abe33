import type { TestHost } from '../../hosts/index.ts';
import { play } from '../support/host.ts';

/** Like `play`, with what the run warned of, and the reasons that it gave. */
export async function outcome(host: TestHost, tasks: string, options: Parameters<typeof play>[2] = {}) {
  const run = await play(host, tasks, options);
  const texts = (pick: (event: any) => string | undefined) => run.events.map(pick).filter(Boolean).join('\n');
  return {
    ...run,
    warnings: texts((event) => (event.type === 'notice' ? event.message : undefined)),
    reasons: texts((event) => (event.type === 'step_end' ? event.reason?.text : undefined)),
    /** Wherever a failure is explained. */
    said: JSON.stringify(run.events).replaceAll('\\"', '"'),
  };
}

let tasks = 0;

/** One task with a name of its own, so that the tests that share a host share no markers. */
export const task = (...steps: string[]) => `{ t${++tasks}: [${steps.join(', ')}] }`;

/** Takes a lock as apt and dnf do, or as debconf does, until the returned function is called. */
export async function holdLock(host: TestHost, path: string, how: 'fcntl' | 'flock' = 'fcntl') {
  const lock = how === 'fcntl' ? '$lock = pack "s x30", 1; fcntl F, 6, $lock' : 'flock F, 2';
  const holder = host.spawn(`perl -e 'open F, ">>", "${path}"; ${lock} or die; $| = 1; print "held"; <STDIN>'`);
  await holder.waitFor('held');
  return () => (holder.child.stdin!.end(), holder.result);
}
