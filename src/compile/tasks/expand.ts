import { checkLimit } from '../../spec/limits.ts';
import { LazyMap, type Value } from '../../spec/value.ts';
import type { WrittenStep, WrittenTask } from '../load/documents.ts';
import { isConstant, nodesOf } from '../load/nodes.ts';
import { allHold } from '../scope/conditions.ts';
import { valueOf } from '../scope/evaluate.ts';
import { NOT_KNOWN } from '../scope/not-known.ts';
import type { ResultWriter } from '../scope/result-names.ts';
import type { Scope } from '../scope/scope.ts';
import { withTaskKeys, type Inherited } from './inherited.ts';
import { useTemplate, type TemplateInstance } from './instance.ts';
import { encodeName, finalName, joinNames } from '../load/task-names.ts';
import { checkRequirements } from './requirements.ts';
import { taskIterations, type TaskIteration } from './iterations.ts';

/** A task with its loop, `when` and templates resolved, and its steps still as written. */
export interface ExpandedTask {
  readonly name: string;
  readonly written: WrittenTask;
  readonly looped: boolean;
  readonly instance: TemplateInstance;
  readonly scope: Scope;
  readonly inherited: Inherited;
  readonly writers: ReadonlyMap<WrittenStep, ResultWriter>;
}

export interface ExpandedPlay {
  /** In written order. */
  readonly tasks: ExpandedTask[];
  /** The tasks under each name of a task, a loop or a template instance. */
  readonly names: Map<string, readonly ExpandedTask[]>;
  /** Names of what is skipped or not known yet: any name under them may exist on another host. */
  readonly leftOut: Set<string>;
}

/** An iteration that is not skipped: the template that it uses, with that template's tasks, or else nothing more. */
interface Expansion {
  readonly iteration: TaskIteration;
  readonly inherited: Inherited;
  readonly used?: { readonly instance: TemplateInstance; readonly expandables: readonly Expandable[] };
}

interface Expandable {
  readonly written: WrittenTask;
  readonly name: string;
  /** Lazy, as one task's loop may read the outputs of a later one. */
  expand(): { readonly expansions: readonly Expansion[]; readonly leftOut: readonly string[] };
}

export function expandPlay(root: TemplateInstance, namespace: string): ExpandedPlay {
  const prefixes = namespace === '' ? [''] : [namespace, ''];
  const inherited = {
    prefixes,
    conditions: [],
    env: [],
    fileEnv: [],
    tags: [],
    edges: [],
  };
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
  const inherited = withTaskKeys(iteration.inherited, written, iteration.scope);
  if (!written.use) return { iteration, inherited };
  const instance = useTemplate(written.use, written, parent, iteration.scope);
  const expandables = expandablesOf(instance, { ...inherited, prefixes: [iteration.name, ...inherited.prefixes] });
  return { iteration, inherited, used: { instance, expandables } };
}

/** A skipped template has no outputs. Those of a loop lie under the name of each item. */
function outputsOf(written: WrittenTask, expansions: readonly Expansion[]): Value {
  const outputs = (one: Expansion | undefined): Value => {
    if (!one?.used || !allHold(one.iteration.conditions)) return new Map();
    const { template, scope } = one.used.instance;
    const nodes = new Map([...template.outputs].map(([name, { node }]) => [name, node]));
    return new LazyMap(nodes.keys(), (name) => {
      const node = nodes.get(name);
      return (node && valueOf(node, scope)) ?? null;
    });
  };
  if (!written.options.has('for_each')) return outputs(expansions[0]);
  if (expansions.some(({ iteration }) => iteration.item === undefined)) throw NOT_KNOWN;
  const byItem = new Map(expansions.map((one) => [one.iteration.item ?? '', one]));
  return new LazyMap(byItem.keys(), (item) => outputs(byItem.get(item)));
}

function collect(expandables: readonly Expandable[], instance: TemplateInstance, expandedPlay: ExpandedPlay): void {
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
    for (const { iteration, inherited, used } of expansions) {
      const start = expandedPlay.tasks.length;
      checkLimit('tasks', expandedPlay.names.size, 'tasks in one play', written.place);
      if (used) {
        checkParams(used.instance, written, inherited);
        checkRequirements(used.instance, inherited, written.place);
        collect(used.expandables, used.instance, expandedPlay);
      } else expandedPlay.tasks.push(expandedTask(iteration, written, instance, inherited));
      if (iteration.name !== expandable.name) name(iteration.name, written, start);
    }
    name(expandable.name, written, first);
  }
}

/** Under a `when` that is not known yet, only a value that is written out is wrong for certain. */
function checkParams({ template, scope }: TemplateInstance, written: WrittenTask, inherited: Inherited): void {
  const given = nodesOf(written.options.get('with'));
  for (const name of template.params.keys()) {
    const outcome = scope.compilation.tracer.capture(() => scope.find(name)?.read());
    const node = given.get(name);
    if (outcome.state === 'failed' && (!inherited.notKnown || (node && isConstant(node))))
      scope.compilation.problems.add(outcome.problems);
  }
}

function expandedTask(
  iteration: TaskIteration,
  written: WrittenTask,
  instance: TemplateInstance,
  inherited: Inherited,
): ExpandedTask {
  const writers = new Map<WrittenStep, ResultWriter>();
  const looped = written.options.has('for_each');
  const task = {
    name: finalName(iteration.name),
    written,
    looped,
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
