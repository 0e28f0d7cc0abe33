import type { Task } from '../model/task.ts';
import { SpecError } from '../model/problem.ts';
import type { Fleet } from './fleet.ts';

/** Runs `compile`. If it read locked hosts or files, it runs again once their keys have been asked for. */
export async function withNeededKeys<T>(fleet: Fleet, compile: () => T): Promise<T> {
  const attempt = withKeysOfHosts(fleet, compile);
  // Also after a success: a step that waits for a fact or a result cannot ask at its turn.
  await Promise.allSettled([attempt]);
  return (await fleet.vaultSources.askForMissing()) ? withNeededKeys(fleet, compile) : attempt;
}

async function withKeysOfHosts<T>(fleet: Fleet, compile: () => T): Promise<T> {
  try {
    return compile();
  } catch (error) {
    if (!(error instanceof SpecError) || !error.problems.some(({ rule }) => rule === 'encrypted')) throw error;
    const locked = [...fleet.registry.hosts.values()].filter(({ view }) => view.locked);
    if (locked.length === 0 || !fleet.options.prompt) throw error;
    // Which of them were read is not known, so one that stays locked is left for the compiler to report.
    for (const host of locked) {
      await fleet.resolve(host).catch((refusal: unknown) => {
        if (!(refusal instanceof SpecError)) throw refusal;
        if (host.view.locked) host.view.locked = refusal;
      });
    }
    return compile();
  }
}

/** So that a delegate's missing key stops the run before any change. */
export async function unlockDelegates(fleet: Fleet, tasks: readonly Task[]): Promise<void> {
  const { hosts } = fleet.registry;
  if (![...hosts.values()].some(({ view }) => view.locked)) return;
  const steps = tasks.flatMap((task) => [...task.pre, ...task.steps, ...task.post, ...task.onFailure]);
  const delegates = new Set(steps.flatMap((step) => (step.type === 'command' && step.delegate) || []));
  for (const name of [...delegates].flatMap((pattern) => fleet.inventory.match(pattern))) {
    const host = hosts.get(name);
    if (host?.view.locked) await fleet.resolve(host);
  }
}
