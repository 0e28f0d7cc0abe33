import { foldersAbove, isIdentity, normaliseIdentity, watchCovers } from '../../model/identity.ts';
import type { Claim, Task } from '../../model/task.ts';
import type { Compilation } from '../scope/scope.ts';
import { isReal, type BuiltTask } from '../steps/build-task.ts';
import type { ExpandedPlay, ExpandedTask } from '../tasks/expand.ts';
import { findTasks } from '../tasks/find.ts';
import type { WrittenEdge } from '../tasks/inherited.ts';
import type { Constraint } from './edges.ts';

/** What the name of an edge stands for. Undefined for a task that does not exist. */
export type Named =
  | { readonly type: 'tasks'; readonly tasks: readonly ExpandedTask[] }
  | { readonly type: 'earlier'; readonly names: readonly string[] }
  | { readonly type: 'identity'; readonly identity: string }
  | undefined;

export interface WrittenEdges {
  readonly binding: Constraint[];
  /** To what a watch covers beside the declarations of its very identity. These give way to a cycle. */
  readonly covering: Constraint[];
}

const VERBS = { after: 'after', before: 'before', watch: 'watches' };

export function resolveEdge(edge: WrittenEdge, play: ExpandedPlay, { context }: Compilation): Named {
  const tasks = findTasks(edge, play);
  if (tasks) return { type: 'tasks', tasks };
  for (const earlier of edge.type === 'before' ? [] : (context.earlierPlays ?? []).toReversed()) {
    const found = findTasks(edge, earlier);
    if (found) return { type: 'earlier', names: found.map(({ name }) => name) };
  }
  return isIdentity(edge.name) ? { type: 'identity', identity: normaliseIdentity(edge.name) } : undefined;
}

/** The edges on a `use` are meant for its tasks, not for the handlers among them. */
export function edgesOf({ inherited }: ExpandedTask): readonly WrittenEdge[] {
  return inherited.edges.filter(({ ofHandler }) => ofHandler === inherited.handler);
}

/** Likewise, the name of a `use` means its handlers only if it has nothing else. */
export function meantTasks(tasks: readonly ExpandedTask[]): readonly ExpandedTask[] {
  const real = tasks.filter(({ inherited }) => inherited.notKnown !== 'list');
  const ordinary = real.filter(({ inherited }) => !inherited.handler);
  return ordinary.length > 0 ? ordinary : real;
}

export function watchesOf(task: ExpandedTask, play: ExpandedPlay, compilation: Compilation): Task['watches'] {
  const [tasks, identities] = [new Set<string>(), new Set<string>()];
  for (const edge of edgesOf(task).filter(({ type }) => type === 'watch')) {
    const named = resolveEdge(edge, play, compilation);
    if (named?.type === 'identity') identities.add(named.identity);
    if (named?.type === 'earlier') for (const name of named.names) tasks.add(name);
    if (named?.type === 'tasks') for (const { name } of meantTasks(named.tasks)) tasks.add(name);
  }
  return { tasks: [...tasks], identities: [...identities] };
}

/** Resolves `after`, `before` and `watch`. */
export function writtenEdges(tasks: readonly BuiltTask[], play: ExpandedPlay, compilation: Compilation): WrittenEdges {
  const indexes = new Map(tasks.map(({ expanded }, index) => [expanded, index]));
  const claimants = claimantsIn(tasks);
  const edges: WrittenEdges = { binding: [], covering: [] };
  for (const [self, { expanded }] of tasks.entries()) {
    for (const edge of edgesOf(expanded)) {
      const named = resolveEdge(edge, play, compilation);
      const before = edge.type === 'before';
      const about = `${VERBS[edge.type]} ${named?.type === 'identity' ? named.identity : edge.name}`;
      const reason = before ? `${expanded.name} goes ${about}` : about;
      const link = (other: ExpandedTask, list: Constraint[]): void => {
        const index = indexes.get(other) ?? self;
        const [task, first] = before ? [index, self] : [self, index];
        list.push({ task, first, type: 'written', reason, place: edge.place, before });
      };
      if (named?.type === 'tasks') for (const other of meantTasks(named.tasks)) link(other, edges.binding);
      if (named?.type !== 'identity') continue;
      const { identity } = named;
      for (const { task, claim, declared } of [identity, ...foldersAbove(identity)].flatMap(
        (key) => claimants.get(key) ?? [],
      )) {
        // Tasks that share the edge, through a `use` above them, do not wait for each other.
        if (task.inherited.edges.includes(edge)) continue;
        if (declared && claim.identity === identity) link(task, edges.binding);
        else if (edge.type === 'watch' && !task.inherited.handler && watchCovers(identity, claim))
          link(task, edges.covering);
      }
    }
  }
  return edges;
}

interface Claimant {
  readonly task: ExpandedTask;
  readonly claim: Claim;
  readonly declared: boolean;
}

/** Each under its identity, and under the folders above that which are watched. */
function claimantsIn(tasks: readonly BuiltTask[]): Map<string, Claimant[]> {
  const watched = new Set(
    tasks.flatMap(({ expanded }) => expanded.inherited.edges.map(({ name }) => normaliseIdentity(name))),
  );
  const claimants = new Map<string, Claimant[]>();
  for (const { expanded: task, steps } of watched.size > 0 ? tasks.filter(isReal) : []) {
    for (const { declarations, touches } of steps.map(({ rendered }) => rendered.footprint)) {
      const declared = declarations.map(({ claim }) => ({ task, claim, declared: true }));
      for (const one of [...declared, ...touches.map((claim) => ({ task, claim, declared: false }))]) {
        const { identity } = one.claim;
        for (const key of [identity, ...foldersAbove(identity).filter((folder) => watched.has(folder))]) {
          if (!claimants.get(key)?.push(one)) claimants.set(key, [one]);
        }
      }
    }
  }
  return claimants;
}
