import { LazyMap, type Value } from '../../spec/value.ts';
import type { OwnKind, Template, WrittenTask } from '../load/documents.ts';
import { nodesOf } from '../load/nodes.ts';
import { bindVars } from '../scope/evaluate.ts';
import { bindParams, supplyFrom } from '../scope/params.ts';
import type { ResultName } from '../scope/result-names.ts';
import { readResult } from '../scope/results.ts';
import { innerScope, type Binding, type Scope } from '../scope/scope.ts';

/** A play, or one use of a template. */
export interface TemplateInstance {
  readonly template: Template;
  readonly parent?: TemplateInstance;
  readonly globals: Scope;
  readonly scope: Scope;
  readonly results: ReadonlyMap<string, ResultName>;
  /** What `outputs.<task>` gives, for each task with `use`. Filled before anything is rendered. */
  readonly outputs: Map<string, () => Value>;
}

type Scopes = Pick<TemplateInstance, 'globals' | 'scope'>;

/** `build` makes the scope; its argument adds the template's results and `outputs` to an outer one. */
export function newInstance(
  template: Template,
  parent: TemplateInstance | undefined,
  build: (withOwnNames: (outer: Scope) => Scope) => Scopes,
): TemplateInstance {
  const results = new Map(
    [...template.results.keys()].map((name): [string, ResultName] => [name, { name, writers: [] }]),
  );
  const outputs = new Map<string, () => Value>();
  const { globals, scope } = build((outer) =>
    innerScope(outer, () => [
      ['outputs', { read: () => new LazyMap(outputs.keys(), (task) => outputs.get(task)?.() ?? null) }],
      ...[...results].map(([name, result]): [string, Binding] => [
        name,
        { read: () => readResult(result, outer.compilation) ?? outer.find(name)?.read() },
      ]),
    ]),
  );
  return { template, parent, globals, scope, results, outputs };
}

/** `user` is the scope of the task's `with`. */
export function useTemplate(
  template: Template,
  task: WrittenTask,
  parent: TemplateInstance,
  user: Scope,
): TemplateInstance {
  const { globals } = parent;
  const supply = supplyFrom(nodesOf(task.options.get('with')), user, task.place);
  return newInstance(template, parent, (withOwnNames) => ({
    globals,
    scope: innerScope(withOwnNames(globals), (self) => [
      ...bindParams(template.params, supply, self),
      ...bindVars(template.vars, self),
    ]),
  }));
}

/** What the body of a kind sees beside its parameters: the names of the file that defines it. */
export function definingScope(kind: OwnKind, instance: TemplateInstance): Scope {
  if (kind.imported) return instance.globals;
  return instance.template.ownKinds.includes(kind) || !instance.parent
    ? instance.scope
    : definingScope(kind, instance.parent);
}
