import { LazyMap, type Value } from '../../spec/value.ts';
import type { OwnKind, Template, WrittenTask } from '../load/documents.ts';
import { nodesOf } from '../load/nodes.ts';
import { bindVars } from '../scope/evaluate.ts';
import { bindParams, givenInput, supplyFrom, type Supply } from '../scope/params.ts';
import type { ResultName } from '../scope/result-names.ts';
import { readResult } from '../scope/results.ts';
import { innerScope, withMeaning, type Binding, type Scope } from '../scope/scope.ts';
import { dirname } from 'node:path';
import { dialectNamed } from '../../render/index.ts';
import { ansibleScope } from '../scope/ansible-names.ts';
import { warnOfUnusedValues } from '../scope/habits.ts';
import type { GlobalScope } from '../scope/hosts.ts';

/** A play, or one use of a template. */
export interface TemplateInstance {
  readonly template: Template;
  readonly parent?: TemplateInstance;
  readonly globals: GlobalScope;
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
  const given = nodesOf(task.options.get('with'));
  const written = supplyFrom(given, user, task.place);
  const folders = [dirname(template.file), ...foldersOf(parent)];
  const meaning = template.dialect === undefined ? undefined : { dialect: dialectNamed(template.dialect), folders };
  const outer = meaning?.dialect ? ansibleScope(globals, meaning, user) : withMeaning(globals, meaning);
  warnOfUnusedValues(template, given, user);
  return newInstance(template, parent, (withOwnNames) => ({
    globals,
    scope: innerScope(withOwnNames(outer), (self) => [
      ...bindParams(template.params, meaning?.dialect ? roleSupply(written, outer, self) : written, self),
      ...bindVars(template.vars, self),
    ]),
  }));
}

function foldersOf({ template, parent }: TemplateInstance): string[] {
  return [dirname(template.file), ...(parent ? foldersOf(parent) : [])];
}

/** As for an Ansible role: the command line, then `with`, then what its user sees, and only then the default. */
function roleSupply(written: Supply, outer: Scope, self: Scope): Supply {
  const { inputs, host } = outer.compilation.context;
  return {
    ...written,
    find(name, declaration) {
      const handed = written.find(name, declaration);
      if (handed && !inputs.has(name)) return handed;
      const seen = outer.find(name);
      if (seen?.input) return givenInput(seen.input, declaration, self);
      return seen?.isWeak ? undefined : (seen?.within?.(self) ?? seen);
    },
    advice: () => 'Give it under "with", or in the inventory.',
    notKnown: host ? undefined : 'connection',
    defaultsAreWeak: true,
  };
}

/** What the body of a kind sees beside its parameters: the names of the file that defines it. */
export function definingScope(kind: OwnKind, instance: TemplateInstance): Scope {
  if (kind.imported) return instance.globals;
  return instance.template.ownKinds.includes(kind) || !instance.parent
    ? instance.scope
    : definingScope(kind, instance.parent);
}
