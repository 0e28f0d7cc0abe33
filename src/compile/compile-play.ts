import { child } from '../spec/node-value.ts';
import { specError } from '../model/problem.ts';
import type { WrittenPlay } from './load/spec.ts';
import { orderTasks } from './order/order.ts';
import type { CompileContext, CompiledPlay, EarlierResult } from './play.ts';
import { maskProblem, withMaskedErrors } from './redact.ts';
import { textsOf } from './scope/evaluate.ts';
import { resultsOf } from './scope/hosts.ts';
import { playScope } from './scope/play-scope.ts';
import { templateResult } from './scope/results.ts';
import { innerScope, newCompilation, type Compilation, type Scope } from './scope/scope.ts';
import { checkInputs } from './settings.ts';
import { checkStepCount } from './steps/count.ts';
import type { Task } from '../model/task.ts';
import { buildTask } from './tasks/build.ts';
import { expandPlay } from './tasks/expand.ts';
import { newInstance, type Instance } from './tasks/instance.ts';
import { checkWrittenName, encodeName } from './tasks/names.ts';

export function compilePlay(play: WrittenPlay, context: CompileContext): CompiledPlay {
  const run = newCompilation(context, play.sources);
  return withMaskedErrors(run, () => {
    const { tasks, root } = layOutPlay(play, run);
    run.problems.throwErrors();
    return {
      tasks,
      warnings: run.problems.list('warning').map((problem) => maskProblem(problem, run)),
      usesFacts: run.usesFacts,
      factsWanted: factsWanted(run),
      resultsWanted: run.resultsWanted,
      results: () => resultsFor(root),
    };
  });
}

/** The passes in order: parameters, tasks, steps, order. Each leaves its problems in `run` and goes on. */
export function layOutPlay(play: WrittenPlay, run: Compilation): { tasks: Task[]; root: Instance } {
  checkInputs(play, run.context.inputs, run.problems);
  const root = newInstance(play.template, undefined, (withOwnNames) =>
    playScope(play.template, run, (globals) => withOwnNames(withEarlierResults(play, globals))),
  );
  // Secret parameters are masked from here on, used or not.
  for (const name of play.template.params.keys()) {
    const outcome = run.tracer.capture(() => root.scope.find(name)?.read());
    if (outcome.state === 'failed') run.problems.add(outcome.problems);
  }
  const layout = expandPlay(root, run.problems.attempt(() => namespaceOf(play, root.scope)) ?? '');
  checkStepCount(layout.tasks);
  const built = layout.tasks.map(buildTask);
  for (const task of built) task.finish();
  return { tasks: orderTasks(built, layout, run), root };
}

function withEarlierResults(play: WrittenPlay, globals: Scope): Scope {
  const { run } = globals;
  return innerScope(globals, () =>
    [...play.earlier.keys()].map((name) => [name, { read: () => resultsOf(run.context.host, run).get(name) }]),
  );
}

function namespaceOf(play: WrittenPlay, scope: Scope): string {
  const node = child(play.node, 'namespace');
  if (!node) return '';
  const outcome = scope.run.tracer.capture(() => textsOf(node, scope, 'namespace').join('.'));
  if (outcome.trace.fromHost) throw specError('not-known-yet', '"namespace" cannot use a fact or a result', node.place);
  if (outcome.state === 'unknown') return '';
  const name = scope.run.tracer.replay(outcome);
  if (outcome.trace.secret) throw specError('secret-in-name', '"namespace" cannot hold a secret', node.place);
  if (name !== '') checkWrittenName(name, 'namespace', node.place);
  return name && encodeName(name);
}

function factsWanted(run: Compilation): ReadonlySet<string> {
  const { groups, host } = run.context;
  const hidden = run.mentionsFacts ? [...run.unfinishedGroups].flatMap((group) => groups?.get(group) ?? []) : [];
  return new Set([...run.factsWanted, ...hidden.map(({ name }) => name).filter((name) => name !== host?.name)]);
}

function resultsFor({ results }: Instance): ReadonlyMap<string, EarlierResult> {
  return new Map(
    [...results].flatMap(([name, result]) => {
      const found = templateResult(result);
      return found ? [[name, found]] : [];
    }),
  );
}
