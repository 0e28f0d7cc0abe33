import { request } from '../requests.ts';
import { didYouMean } from '../../spec/suggest.ts';
import { HostError } from '../../targets/target.ts';
import type { Cache, CachedTask } from '../host.ts';
import { openState } from '../state/access.ts';
import type { Session } from '../runner/session.ts';
import cacheSource from '../shell/cache.sh';
import { readStored, type StoredTask } from '../state/stored.ts';

const LARGEST_LOG = 1 << 20;
const TASK_NAME = /^[\w@+=,:%][\w.@+=,:%-]{0,199}$/;

export function cacheOf(session: Session): Cache {
  const tasks = async (writes: boolean): Promise<StoredTask[]> => [...(await exchange(session, writes)).tasks.values()];
  return {
    list: async (names) => covered(await tasks(false), names).map(cachedTask),
    async log(names) {
      const chosen = covered(await tasks(false), names).map(({ name }) => name);
      const { logs } = await exchange(session, false, request('send_logs', chosen));
      return chosen.map((task, index) => ({ task, text: logs[index] ?? '' })).filter(({ text }) => text !== '');
    },
    async clear(names) {
      const chosen = covered(await tasks(true), names === 'all' ? undefined : names).map(({ name }) => name);
      await exchange(session, true, request('clear', chosen));
      return chosen;
    },
    async move(from, to) {
      const all = await tasks(true);
      const moves = covered(all, [from]).map(({ name }) => ({ from: name, to: to + name.slice(from.length) }));
      for (const move of moves) {
        if (!TASK_NAME.test(move.to)) throw new HostError(`"${move.to}" cannot be the name of a task`);
        if (all.some(({ name }) => name === move.to)) {
          throw new HostError(`the task "${move.to}" is in the cache already; clear it first`);
        }
      }
      await exchange(session, true, moves.map((move) => request('move', [move.from, move.to])).join(''));
      return moves;
    },
  };
}

async function exchange(
  session: Session,
  writes: boolean,
  code: string = request('send_all'),
): Promise<{ tasks: ReadonlyMap<string, StoredTask>; logs: string[] }> {
  const { runner, options } = session;
  const start =
    session.rules() + cacheSource + request('play', ['cache', '', '']) + openState(session.stateAccess(), writes);
  const logs: string[] = [];
  let tasks = new Map<string, StoredTask>();
  let problem: string | undefined;
  runner.locking ||= writes;
  await runner.request(start + code, async (message) => {
    if (Buffer.isBuffer(message)) return;
    if (message.verb === 'list') tasks = await readStored(runner);
    if (message.verb === 'log') logs.push(options.secrets.mask(String((await runner.data.read(LARGEST_LOG)) ?? '')));
    if (message.verb === 'trouble') problem ??= message.text;
    if (message.verb === 'stopped') problem ??= 'interrupted';
  });
  if (problem !== undefined) throw new HostError(problem);
  return { tasks, logs };
}

function covered(tasks: readonly StoredTask[], names: readonly string[] | undefined): readonly StoredTask[] {
  if (!names?.length) return tasks;
  const covers = (name: string, task: StoredTask): boolean => task.name === name || task.name.startsWith(`${name}.`);
  const missing = names.find((name) => !tasks.some((task) => covers(name, task)));
  if (missing !== undefined) {
    const known = tasks.map(({ name }) => name);
    throw new HostError(`no task "${missing}" is in the cache. ${didYouMean(missing, known) ?? ''}`.trim());
  }
  return tasks.filter((task) => names.some((name) => covers(name, task)));
}

function cachedTask({ name, source, origin, steps, pending, postDue }: StoredTask): CachedTask {
  const listed = [...steps.values()].map(({ hash, state, kind, label, time, once, gone, origin }) => ({
    hash,
    state,
    kind,
    label,
    time,
    once,
    gone,
    origin,
  }));
  return {
    name,
    source,
    origin,
    steps: listed.toSorted(
      (left, right) => left.time.localeCompare(right.time) || left.label.localeCompare(right.label),
    ),
    pending: pending ?? (postDue ? 'its post steps are due' : undefined),
  };
}
