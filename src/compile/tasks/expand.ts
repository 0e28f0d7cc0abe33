import { SpecError, type Problem } from '../../model/problem.ts';
import { checkLimit } from '../../spec/limits.ts';
import { LazyMap, type Value } from '../../spec/value.ts';
import type { WrittenStep, WrittenTask } from '../load/documents.ts';
import type { TaskNames } from '../scope/context.ts';
import { allHold } from '../scope/conditions.ts';
import { valueOf } from '../scope/evaluate.ts';
import { NOT_KNOWN } from '../scope/not-known.ts';
import type { ResultWriter } from '../scope/result-names.ts';
import type { Scope } from '../scope/scope.ts';
import { nothingInherited, withTrail, type FormerName, type Inherited } from './inherited.ts';
import { withTaskKeys } from './task-keys.ts';
import { useTemplate, type TemplateInstance } from './instance.ts';
import { encodeName, finalName, joinNames } from '../load/task-names.ts';
import { checkParams, checkRequirements } from './requirements.ts';
import { taskIterations, type TaskIteration } from './iterations.ts';

/** A task with its loop, `when` and templates resolved, and its steps still as written. */
export interface ExpandedTask {
  readonly name: string;
  readonly written: WrittenTask;
  readonly looped: boolean;
  /** The name of its own loop's item. */
  readonly item?: string;
  readonly formerNames: readonly FormerName[];
  readonly instance: TemplateInstance;
  readonly scope: Scope;
  readonly inherited: Inherited;
  readonly writers: ReadonlyMap<WrittenStep, ResultWriter>;
}

export interface ExpandedPlay extends TaskNames<ExpandedTask> {
  /** In written order. */
  readonly tasks: ExpandedTask[];
  readonly names: Map<string, readonly ExpandedTask[]>;
  readonly leftOut: Set<string>;
}

/** An iteration that is not skipped: the template that it uses, with that template's tasks, or else nothing more. */
interface Expansion {
  readonly iteration: TaskIteration;
  readonly inherited: Inherited;
  readonly formerNames: readonly FormerName[];
  readonly used?: { readonly instance: TemplateInstance; readonly expandables: readonly Expandable[] };
}

interface Expandable {
  readonly written: WrittenTask;
  readonly name: string;
  /** Lazy, as one task's loop may read the outputs of a later one. */
  expand(): { readonly expansions: readonly Expansion[]; readonly leftOut: readonly string[] };
}

export function expandPlay(root: TemplateInstance, namespace: string): ExpandedPlay {
  const inherited = nothingInherited(namespace);
  const expandedPlay: ExpandedPlay = { tasks: [], names: new Map(), leftOut: new Set() };
  const expandables = expandablesOf(root, inherited);
  checkRequirements(root, inherited);
  collect(expandables, root, expandedPlay);
  return expandedPlay;
}

function expandablesOf(instance: TemplateInstance, outer: Inherited): Expandable[] {
  const { template, scope } = instance;
  const inherited = template.env ? { ...outer, fileEnv: [...outer.fileEnv, { node: template.env, scope }] } : outer;
  return template.tasks.map((written) => {
    const name = joinNames(inherited.prefixes[0] ?? '', encodeName(written.name));
    const self = { name };
    let kept: ReturnType<Expandable['expand']> | undefined;
    const expand: Expandable['expand'] = () =>
      (kept ??= scope.compilation.tracer.within(self, written.place, () => {
        const { iterations, leftOut } = taskIterations(written, name, scope, inherited);
        return { expansions: iterations.map((iteration) => expandIteration(iteration, written, instance)), leftOut };
      }));
    const outputs = scope.compilation.tracer.memo(`outputs.${written.name}`, written.place, () =>
      outputsOf(written, expand().expansions),
    );
    if (written.options.has('use')) instance.outputs.set(written.name, outputs);
    return { written, name, expand };
  });
}

function expandIteration(iteration: TaskIteration, written: WrittenTask, parent: TemplateInstance): Expansion {
  if (iteration.checkOnly) {
    // It is selected, and has its turn, as the loop's tasks would.
    const { inherited } = iteration;
    const { tags, handler } = withTaskKeys(
      { ...iteration, inherited: { ...inherited, notKnown: 'list' } },
      written,
    ).inherited;
    return { iteration, inherited: { ...inherited, tags, handler }, formerNames: [] };
  }
  const { inherited: own, formerNames } = withTaskKeys(iteration, written);
  if (!written.use) return { iteration, inherited: own, formerNames };
  const instance = useTemplate(written.use, written, parent, iteration.scope);
  const inherited = {
    ...own,
    prefixes: [iteration.name, ...own.prefixes],
    formerPrefixes: formerNames,
    trail: [{ message: `in the template that "${iteration.name}" uses`, place: written.place }, ...own.trail],
  };
  return { iteration, inherited, formerNames, used: { instance, expandables: expandablesOf(instance, inherited) } };
}

/** A skipped template has no outputs. Those of a loop lie under the name of each item. */
function outputsOf(written: WrittenTask, expansions: readonly Expansion[]): Value {
  const outputs = (one: Expansion | undefined): Value => {
    if (!one?.used || !allHold(one.iteration.conditions)) return new Map();
    const { template, scope } = one.used.instance;
    const nodes = new Map([...template.outputs].map(([name, { node }]) => [name, node]));
    return new LazyMap(nodes.keys(), (name) => {
      const node = nodes.get(name);
      const outcome = scope.compilation.tracer.capture(() => node && valueOf(node, scope));
      if (outcome.state === 'failed') throw new SpecError(withTrail(outcome.problems, one.inherited));
      return scope.compilation.tracer.replay(outcome) ?? null;
    });
  };
  if (!written.options.has('for_each')) return outputs(expansions[0]);
  if (expansions.some(({ iteration }) => iteration.item === undefined)) throw NOT_KNOWN;
  const byItem = new Map(expansions.map((one) => [one.iteration.item ?? '', one]));
  return new LazyMap(byItem.keys(), (item) => outputs(byItem.get(item)));
}

/** `held` is what is wrong with the uses above, should their conditions hold. */
function collect(
  expandables: readonly Expandable[],
  instance: TemplateInstance,
  expandedPlay: ExpandedPlay,
  held: readonly Problem[] = [],
): void {
  const { problems } = instance.scope.compilation;
  const name = (full: string, { place }: WrittenTask, start: number): void => {
    if (expandedPlay.names.has(full)) problems.error('duplicate-task', `there are two tasks named "${full}"`, place);
    expandedPlay.names.set(full, expandedPlay.tasks.slice(start));
  };
  for (const expandable of expandables) {
    const { written } = expandable;
    const first = expandedPlay.tasks.length;
    const { expansions, leftOut } = expandable.expand();
    for (const skipped of leftOut) expandedPlay.leftOut.add(skipped);
    for (const expansion of expansions) {
      const { iteration, used } = expansion;
      const inherited = { ...expansion.inherited, held: [...held, ...expansion.inherited.held] };
      const start = expandedPlay.tasks.length;
      checkLimit('tasks', expandedPlay.names.size, 'tasks in one play', written.place);
      if (used) {
        const checked = checkRequirements(used.instance, checkParams(used.instance, written, inherited), written.place);
        collect(used.expandables, used.instance, expandedPlay, checked.held);
      } else expandedPlay.tasks.push(expandedTask({ ...expansion, inherited }, written, instance));
      if (iteration.name !== expandable.name) name(iteration.name, written, start);
    }
    name(expandable.name, written, first);
  }
}

function expandedTask(
  { iteration, inherited, formerNames }: Expansion,
  whole: WrittenTask,
  instance: TemplateInstance,
): ExpandedTask {
  const written = iteration.checkOnly ? { ...whole, steps: [] } : whole;
  const writers = new Map<WrittenStep, ResultWriter>();
  const looped = written.options.has('for_each');
  const task = {
    name: finalName(iteration.name),
    written,
    looped,
    item: iteration.item,
    formerNames,
    instance,
    scope: iteration.scope,
    inherited,
    writers,
  };
  for (const step of written.steps) {
    if (!step.register) continue;
    const writer = { task, step, secret: step.register.secret, withheld: false, mayRun: false };
    writers.set(step, writer);
    instance.results.get(step.register.name)?.writers.push(writer);
  }
  return task;
}
