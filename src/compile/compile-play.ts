import { child } from '../spec/node-value.ts';
import { specError } from '../model/problem.ts';
import type { WrittenPlay } from './load/spec.ts';
import { orderTasks } from './order/order.ts';
import type { CompileContext, CompiledPlay, EarlierResult } from './play.ts';
import { maskProblem, withMaskedErrors } from './scope/redact.ts';
import { textsOf } from './scope/evaluate.ts';
import { resultsOf } from './scope/hosts.ts';
import { playScope } from './scope/play-scope.ts';
import { templateResult } from './scope/results.ts';
import { innerScope, newCompilation, type Compilation, type Scope } from './scope/scope.ts';
import { checkInputs } from './settings.ts';
import { checkStepCount } from './steps/count.ts';
import { Declarations } from './steps/declarations.ts';
import type { Task } from '../model/task.ts';
import { buildTask } from './steps/build-task.ts';
import { expandPlay } from './tasks/expand.ts';
import { newInstance, type TemplateInstance } from './tasks/instance.ts';
import { checkWrittenName, encodeName } from './load/task-names.ts';

export function compilePlay(play: WrittenPlay, context: CompileContext): CompiledPlay {
  const compilation = newCompilation(context, play.sources);
  return withMaskedErrors(compilation, () => {
    const { tasks, root } = layOutPlay(play, compilation);
    compilation.problems.throwErrors();
    return {
      tasks,
      warnings: compilation.problems.list('warning').map((problem) => maskProblem(problem, compilation)),
      usesFacts: compilation.usesFacts,
      factsWanted: factsWanted(compilation),
      resultsWanted: compilation.resultsWanted,
      results: () => resultsFor(root),
    };
  });
}

/** The passes in order: parameters, tasks, steps, order. Each leaves its problems in `compilation` and goes on. */
export function layOutPlay(play: WrittenPlay, compilation: Compilation): { tasks: Task[]; root: TemplateInstance } {
  checkInputs(play, compilation.context.inputs, compilation.problems);
  const root = newInstance(play.template, undefined, (withOwnNames) =>
    playScope(play.template, compilation, (globals) => withOwnNames(withEarlierResults(play, globals))),
  );
  // Secret parameters are masked from here on, used or not.
  for (const name of play.template.params.keys()) {
    const outcome = compilation.tracer.capture(() => root.scope.find(name)?.read());
    if (outcome.state === 'failed') compilation.problems.add(outcome.problems);
  }
  const expandedPlay = expandPlay(root, compilation.problems.attempt(() => namespaceOf(play, root.scope)) ?? '');
  checkStepCount(expandedPlay.tasks);
  const declarations = new Declarations();
  const built = expandedPlay.tasks.map((task) => buildTask(task, declarations));
  for (const task of built) task.finish();
  return { tasks: orderTasks(built, expandedPlay, compilation), root };
}

function withEarlierResults(play: WrittenPlay, globals: Scope): Scope {
  const { compilation } = globals;
  return innerScope(globals, () =>
    [...play.earlier.keys()].map((name) => [
      name,
      { read: () => resultsOf(compilation.context.host, compilation).get(name) },
    ]),
  );
}

function namespaceOf(play: WrittenPlay, scope: Scope): string {
  const node = child(play.node, 'namespace');
  if (!node) return '';
  const outcome = scope.compilation.tracer.capture(() => textsOf(node, scope, 'namespace').join('.'));
  if (outcome.trace.dependsOn !== 'spec')
    throw specError('not-known-yet', '"namespace" cannot use a fact or a result', node.place);
  if (outcome.state === 'unknown') return '';
  const name = scope.compilation.tracer.replay(outcome);
  if (outcome.trace.secret) throw specError('secret-in-name', '"namespace" cannot hold a secret', node.place);
  if (name !== '') checkWrittenName(name, 'namespace', node.place);
  return name && encodeName(name);
}

function factsWanted(compilation: Compilation): ReadonlySet<string> {
  const { groups, host } = compilation.context;
  const hidden = compilation.mentionsFacts
    ? [...compilation.unfinishedGroups].flatMap((group) => groups?.get(group) ?? [])
    : [];
  return new Set([...compilation.factsWanted, ...hidden.map(({ name }) => name).filter((name) => name !== host?.name)]);
}

function resultsFor({ results }: TemplateInstance): ReadonlyMap<string, EarlierResult> {
  return new Map(
    [...results].flatMap(([name, result]) => {
      const found = templateResult(result);
      return found ? [[name, found]] : [];
    }),
  );
}
