import { didYouMean } from '../../spec/suggest.ts';
import type { Compilation } from '../scope/scope.ts';
import type { Task } from '../../model/task.ts';
import type { BuiltTask } from '../tasks/build.ts';
import type { Layout, PlannedTask } from '../tasks/expand.ts';
import type { Link } from '../tasks/frame.ts';
import { encodeName, joinNames } from '../tasks/names.ts';
import type { Constraint } from './edges.ts';
import { isIdentity, normaliseIdentity } from '../../model/identity.ts';

interface Target {
  readonly tasks: readonly PlannedTask[];
  readonly identity?: string;
}

const VERBS = { after: 'after', before: 'before', watch: 'watches' };

/** Resolves `after`, `before` and `watch`. */
export function writtenEdges(
  tasks: readonly BuiltTask[],
  layout: Layout,
  run: Compilation,
): { edges: Constraint[]; watches: Task['watches'][] } {
  const indexes = new Map(tasks.map(({ planned }, index) => [planned, index]));
  const declarers = new Map<string, Set<PlannedTask>>();
  for (const { planned, footprints } of tasks) {
    for (const { claim } of footprints.flatMap((footprint) => footprint.declarations)) {
      declarers.set(claim.identity, (declarers.get(claim.identity) ?? new Set<PlannedTask>()).add(planned));
    }
  }
  const targets = new Map<Link, Target>();
  const edges: Constraint[] = [];
  const watches = tasks.map(({ planned }, self) => {
    const watched = { tasks: new Set<string>(), identities: new Set<string>() };
    for (const link of planned.frame.links) {
      const target = targets.get(link) ?? findTasks(link, layout) ?? findDeclarers(link, declarers, layout, run);
      targets.set(link, target);
      const reason = `${VERBS[link.type]} ${target.identity ?? link.name}`;
      if (link.type === 'watch' && target.identity !== undefined) watched.identities.add(target.identity);
      for (const other of target.tasks) {
        const index = indexes.get(other);
        if (index === undefined || other.frame.placeholder) continue;
        if (link.type === 'watch' && target.identity === undefined) watched.tasks.add(other.name);
        const before = link.type === 'before';
        const [task, first] = before ? [index, self] : [self, index];
        edges.push({
          task,
          first,
          type: 'written',
          reason: before ? `${planned.name} goes ${reason}` : reason,
          place: link.place,
          before,
        });
      }
    }
    return { tasks: [...watched.tasks], identities: [...watched.identities] };
  });
  return { edges, watches };
}

/** The name is tried in the link's own template, then in each one around it. */
function findTasks({ name, prefixes }: Link, layout: Layout): Target | undefined {
  for (const prefix of prefixes) {
    for (const full of [joinNames(prefix, name), joinNames(prefix, encodeName(name))]) {
      const tasks = layout.names.get(full);
      if (tasks) return { tasks };
      for (let end = full.length; end > prefix.length; end = full.lastIndexOf('.', end - 1)) {
        if (layout.absent.has(full.slice(0, end))) return { tasks: [] };
      }
    }
  }
  return undefined;
}

function findDeclarers(
  link: Link,
  declarers: ReadonlyMap<string, ReadonlySet<PlannedTask>>,
  layout: Layout,
  run: Compilation,
): Target {
  const { name, place, prefixes } = link;
  if (!isIdentity(name)) {
    const visible = prefixes.flatMap((prefix) =>
      [...layout.names.keys()].flatMap((full) =>
        prefix === '' ? [full] : full.startsWith(`${prefix}.`) ? [full.slice(prefix.length + 1)] : [],
      ),
    );
    const nested = name.startsWith('/') ? `path:${name}` : visible.find((other) => other.endsWith(`.${name}`));
    const suggestion = nested === undefined ? didYouMean(name, visible) : `Did you mean "${nested}"?`;
    if (!link.tentative || !run.context.host)
      run.problems.error('unknown-task', `there is no task "${name}" in this play`, place, suggestion);
    return { tasks: [] };
  }
  const identity = normaliseIdentity(name);
  if (!run.context.host && !declarers.has(identity)) {
    const message = `nothing declares ${identity}, so this "${link.type}" has no effect`;
    run.problems.warn('unknown-identity', message, place, didYouMean(identity, declarers.keys()));
  }
  // Tasks that share the link, through a `use` above them, do not wait for each other.
  return { identity, tasks: [...(declarers.get(identity) ?? [])].filter((task) => !task.frame.links.includes(link)) };
}
