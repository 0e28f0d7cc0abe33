import type { Place, Problem } from '../../model/problem.ts';
import type { WrittenTask } from '../load/documents.ts';
import { isConstant, nodesOf } from '../load/nodes.ts';
import { allHold } from '../scope/conditions.ts';
import { textsOf } from '../scope/evaluate.ts';
import { mayVanish } from '../scope/not-known.ts';
import { tooEarlyForResults } from '../scope/results.ts';
import { withProblems } from './faults.ts';
import { withTrail, type Inherited } from './inherited.ts';
import type { TemplateInstance } from './instance.ts';

/** Under a `when` that is not known yet, only a value that is written out is wrong for certain. */
export function checkParams({ template, scope }: TemplateInstance, user: WrittenTask, inherited: Inherited): Inherited {
  const given = nodesOf(user.options.get('with'));
  const problems = [...template.params.keys()].flatMap((name) => {
    const outcome = scope.compilation.tracer.capture(() => scope.find(name)?.read());
    if (outcome.state !== 'failed') return [];
    const node = given.get(name);
    if (node && isConstant(node)) scope.compilation.problems.add(withTrail(outcome.problems, inherited));
    return outcome.problems;
  });
  return withProblems(problems, inherited, scope.compilation);
}

/** Tests a file's `requires`, as far as its values are known. `usedAt` is the task that uses the file. */
export function checkRequirements(
  { template, scope }: TemplateInstance,
  inherited: Inherited,
  usedAt?: Place,
): Inherited {
  if (mayVanish(inherited.notKnown)) return inherited;
  const problems = template.requires.flatMap((required): readonly Problem[] => {
    const [that, message] = [required.get('that'), required.get('message')];
    if (!that || !message) return [];
    const outcome = scope.compilation.tracer.capture(() =>
      allHold([{ node: that, scope }]) ? undefined : textsOf(message, scope, 'message').join(' '),
    );
    if (outcome.state === 'failed') return outcome.problems;
    if (outcome.trace.dependsOn === 'result') return [tooEarlyForResults('requires', that.place)];
    if (outcome.state === 'unknown' || outcome.value === undefined) return [];
    return [{ rule: 'requirement', severity: 'error', message: outcome.value.trim(), place: usedAt ?? that.place }];
  });
  // A requirement refuses a host before any step runs. At a later turn it can only warn.
  const severity = inherited.notKnown ? 'warning' : 'error';
  return withProblems(
    problems.map((problem) => ({ ...problem, severity })),
    inherited,
    scope.compilation,
  );
}
