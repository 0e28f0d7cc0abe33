import { specError } from '../model/problem.ts';
import { Problems } from '../model/problems.ts';
import { child } from '../spec/node-value.ts';
import type { WrittenPlay } from './load/spec.ts';
import { checkWrittenName, encodeName } from './load/task-names.ts';
import { textsOf } from './scope/evaluate.ts';
import { resultsOf } from './scope/hosts.ts';
import { playScope } from './scope/play-scope.ts';
import { innerScope, newCompilation, type Compilation, type Scope } from './scope/scope.ts';
import { expandPlay, type ExpandedPlay } from './tasks/expand.ts';
import { newInstance, type TemplateInstance } from './tasks/instance.ts';

/** Gives a play its parameters, and expands its tasks. */
export function expandWrittenPlay(
  play: WrittenPlay,
  compilation: Compilation,
): { root: TemplateInstance; expanded: ExpandedPlay } {
  const root = newInstance(play.template, undefined, (withOwnNames) =>
    playScope(play.template, compilation, (globals) => withOwnNames(withEarlierResults(play, globals))),
  );
  // Secret parameters are masked from here on, used or not.
  for (const name of play.template.params.keys()) {
    const outcome = compilation.tracer.capture(() => root.scope.find(name)?.read());
    if (outcome.state === 'failed') compilation.problems.add(outcome.problems);
  }
  return { root, expanded: expandPlay(root, compilation.problems.attempt(() => namespaceOf(play, root.scope)) ?? '') };
}

/**
 * The play as lint sees it, where no `when` is false: what another day's values may bring. What is wrong in there is
 * no problem today.
 */
export function expandUnskipped(play: WrittenPlay, { context }: Compilation): ExpandedPlay | undefined {
  return new Problems().attempt(() => expandWrittenPlay(play, newCompilation(context, play.sources, 'lint')).expanded);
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
