import type { Cache } from '../execute/host.ts';
import { didYouMean } from '../spec/suggest.ts';
import { answerOf, hostsOf, type HostAnswer } from './ad-hoc.ts';
import { publishWarnings, withFleet, type Fleet } from './fleet.ts';
import type { FleetHost } from './fleet-host.ts';
import type { FleetOptions } from './options.ts';
import { inParallel } from './parallel.ts';

/** `names` are those that this cache has, or none for all tasks. */
export type CacheQuestion<T> = (cache: Cache, names: readonly string[]) => Promise<readonly T[]>;

type Hosts = readonly (readonly [host: FleetHost, sudos: readonly boolean[]])[];

/** Asks each host's cache about some tasks. Hosts run different plays, so a name is wrong only if none has it. */
export function askCaches<T>(
  spec: string | undefined,
  options: FleetOptions,
  names: readonly string[],
  ask: CacheQuestion<T>,
): Promise<HostAnswer<readonly T[]>[]> {
  return withFleet(spec, options, async (fleet) => {
    // Plays with and without sudo keep their state apart, unless one folder is named for both.
    const hosts: Hosts = [...(await hostsOf(fleet, spec))].map(([host, sudos]) => [
      host,
      options.stateDir === undefined ? sudos : sudos.slice(0, 1),
    ]);
    publishWarnings(fleet, fleet.warnings);
    if (names.length === 0 || hosts.flatMap(([, sudos]) => sudos).length === 1) {
      return askAll(fleet, hosts, (cache) => ask(cache, names));
    }
    const known = new Set<string>();
    const askOwn = (question: CacheQuestion<T>): Promise<HostAnswer<readonly T[]>[]> =>
      askAll(fleet, hosts, async (cache) => {
        const tasks = (await cache.list()).map(({ name }) => name);
        for (const task of tasks) known.add(task);
        const own = names.filter((name) => covers(name, tasks));
        return own.length > 0 ? question(cache, own) : [];
      });
    // With several names, a wrong one must show before the others are acted on.
    const first = await askOwn(names.length > 1 ? () => Promise.resolve([]) : ask);
    const missing = names.find((name) => !covers(name, [...known]));
    if (missing === undefined) return names.length > 1 ? askOwn(ask) : first;
    const error = `no task "${missing}" is in the cache. ${didYouMean(missing, known) ?? ''}`.trim();
    return first.map((answer) => ('error' in answer ? answer : { host: answer.host, error }));
  });
}

function covers(name: string, tasks: readonly string[]): boolean {
  return tasks.some((task) => task === name || task.startsWith(`${name}.`));
}

async function askAll<T>(
  fleet: Fleet,
  hosts: Hosts,
  ask: (cache: Cache) => Promise<readonly T[]>,
): Promise<HostAnswer<readonly T[]>[]> {
  const answers: HostAnswer<readonly T[]>[] = [];
  await inParallel([...hosts.entries()], fleet.options.parallel, async ([index, [host, sudos]]) => {
    // For root, both are one folder.
    const items = new Map<string, T>();
    for (const sudo of sudos) {
      const answer = await answerOf(fleet, host, sudo, ({ cache }) => ask(cache));
      if ('error' in answer) return void (answers[index] = answer);
      for (const item of answer.value) items.set(JSON.stringify(item), item);
    }
    answers[index] = { host: host.label, value: [...items.values()] };
  });
  return answers;
}
