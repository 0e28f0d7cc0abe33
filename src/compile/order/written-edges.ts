import { didYouMean } from '../../spec/suggest.ts';
import type { Compilation } from '../scope/scope.ts';
import type { Task } from '../../model/task.ts';
import type { BuiltTask } from '../steps/build-task.ts';
import type { ExpandedPlay, ExpandedTask } from '../tasks/expand.ts';
import type { WrittenEdge } from '../tasks/inherited.ts';
import { encodeName, joinNames } from '../load/task-names.ts';
import type { Constraint } from './edges.ts';
import { isIdentity, normaliseIdentity } from '../../model/identity.ts';
import { mayVanish } from '../scope/not-known.ts';

interface Named {
  readonly tasks: readonly ExpandedTask[];
  readonly identity?: string;
}

const VERBS = { after: 'after', before: 'before', watch: 'watches' };

/** Resolves `after`, `before` and `watch`. */
export function writtenEdges(
  tasks: readonly BuiltTask[],
  expandedPlay: ExpandedPlay,
  compilation: Compilation,
): { edges: Constraint[]; watches: Task['watches'][] } {
  const indexes = new Map(tasks.map(({ expanded }, index) => [expanded, index]));
  const declarers = new Map<string, Set<ExpandedTask>>();
  for (const { expanded, footprints } of tasks) {
    for (const { claim } of footprints.flatMap((footprint) => footprint.declarations)) {
      declarers.set(claim.identity, (declarers.get(claim.identity) ?? new Set<ExpandedTask>()).add(expanded));
    }
  }
  const resolved = new Map<WrittenEdge, Named>();
  const edges: Constraint[] = [];
  const watches = tasks.map(({ expanded }, self) => {
    const watched = { tasks: new Set<string>(), identities: new Set<string>() };
    for (const edge of expanded.inherited.edges) {
      const named =
        resolved.get(edge) ??
        findTasks(edge, expandedPlay) ??
        findDeclarers(edge, declarers, expandedPlay, compilation);
      resolved.set(edge, named);
      const reason = `${VERBS[edge.type]} ${named.identity ?? edge.name}`;
      if (edge.type === 'watch' && named.identity !== undefined) watched.identities.add(named.identity);
      for (const other of named.tasks) {
        const index = indexes.get(other);
        if (index === undefined || other.inherited.notKnown === 'list') continue;
        if (edge.type === 'watch' && named.identity === undefined) watched.tasks.add(other.name);
        const before = edge.type === 'before';
        const [task, first] = before ? [index, self] : [self, index];
        edges.push({
          task,
          first,
          type: 'written',
          reason: before ? `${expanded.name} goes ${reason}` : reason,
          place: edge.place,
          before,
        });
      }
    }
    return { tasks: [...watched.tasks], identities: [...watched.identities] };
  });
  return { edges, watches };
}

/** The name is tried in the edge's own template, then in each one around it. */
function findTasks({ name, prefixes }: WrittenEdge, expandedPlay: ExpandedPlay): Named | undefined {
  for (const prefix of prefixes) {
    for (const full of [joinNames(prefix, name), joinNames(prefix, encodeName(name))]) {
      const tasks = expandedPlay.names.get(full);
      if (tasks) return { tasks };
      for (let end = full.length; end > prefix.length; end = full.lastIndexOf('.', end - 1)) {
        if (expandedPlay.leftOut.has(full.slice(0, end))) return { tasks: [] };
      }
    }
  }
  return undefined;
}

function findDeclarers(
  edge: WrittenEdge,
  declarers: ReadonlyMap<string, ReadonlySet<ExpandedTask>>,
  expandedPlay: ExpandedPlay,
  compilation: Compilation,
): Named {
  const { name, place, prefixes } = edge;
  if (!isIdentity(name)) {
    const visible = prefixes.flatMap((prefix) =>
      [...expandedPlay.names.keys()].flatMap((full) =>
        prefix === '' ? [full] : full.startsWith(`${prefix}.`) ? [full.slice(prefix.length + 1)] : [],
      ),
    );
    const nested = name.startsWith('/') ? `path:${name}` : visible.find((other) => other.endsWith(`.${name}`));
    const suggestion = nested === undefined ? didYouMean(name, visible) : `Did you mean "${nested}"?`;
    if (!mayVanish(edge.notKnown) || !compilation.context.host)
      compilation.problems.error('unknown-task', `there is no task "${name}" in this play`, place, suggestion);
    return { tasks: [] };
  }
  const identity = normaliseIdentity(name);
  if (!compilation.context.host && !declarers.has(identity)) {
    const message = `nothing declares ${identity}, so this "${edge.type}" has no effect`;
    compilation.problems.warn('unknown-identity', message, place, didYouMean(identity, declarers.keys()));
  }
  // Tasks that share the edge, through a `use` above them, do not wait for each other.
  return {
    identity,
    tasks: [...(declarers.get(identity) ?? [])].filter((task) => !task.inherited.edges.includes(edge)),
  };
}
