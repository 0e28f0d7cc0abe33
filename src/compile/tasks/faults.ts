import type { Place, Problem } from '../../model/problem.ts';
import { tooEarlyForResults } from '../scope/results.ts';
import type { Compilation } from '../scope/scope.ts';
import type { Traced } from '../scope/trace.ts';
import { withTrail, type Inherited } from './inherited.ts';

/**
 * Reports what is wrong with a task that is sure to exist. Under a `when` that waits for a result, the problems are
 * held until the task's turn; otherwise the compile after connecting meets them again.
 */
export function withProblems(problems: readonly Problem[], inherited: Inherited, compilation: Compilation): Inherited {
  const traced = withTrail(problems, inherited);
  if (inherited.notKnown === 'turn') return { ...inherited, held: [...inherited.held, ...traced] };
  if (!inherited.notKnown) compilation.problems.add(traced);
  return inherited;
}

/** Says why a key that shapes the tasks has no value. */
export function withoutValue(
  outcome: Traced<unknown>,
  key: string,
  place: Place,
  inherited: Inherited,
  compilation: Compilation,
): Inherited {
  if (outcome.state === 'failed') return withProblems(outcome.problems, inherited, compilation);
  if (outcome.trace.dependsOn === 'result') {
    compilation.problems.add(withTrail([tooEarlyForResults(key, place)], inherited));
  } else if (compilation.context.connected && inherited.notKnown !== 'list') {
    const message = `this "${key}" needs a result that an earlier play has yet to produce, so the plan leaves it out`;
    compilation.problems.warn('not-known-yet', message, place);
  }
  return inherited;
}
