import type { Target } from '../../targets/target.ts';
import { cacheOf } from './cache.ts';
import type { Host, HostOptions } from '../host.ts';
import { runPlay } from '../play/run.ts';
import { Session } from '../runner/session.ts';

/** Connects, starts the runner and gathers the facts. Nothing is written to the host until a run asks for it. */
export async function openHost(target: Target, options: HostOptions): Promise<Host> {
  const session = new Session(target, options);
  await session.connect();
  let queue: Promise<unknown> = Promise.resolve();
  return {
    get facts() {
      return session.facts;
    },
    cache: cacheOf(session),
    run: (tasks, run) => runPlay(session, tasks, run, { cached: run.mode !== 'run', publish: options.publish }),
    runFor(task, mode, publish) {
      const outcome = queue.then(() => runPlay(session, [task], { mode }, { cached: false, publish }));
      queue = outcome.catch(() => undefined);
      return outcome;
    },
    refreshFacts: () => session.refreshFacts().then(() => session.facts),
    close: () => session.disconnect(),
  };
}
