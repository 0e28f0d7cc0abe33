import type { Place } from '../../model/problem.ts';
import { allHold } from '../scope/conditions.ts';
import { textsOf } from '../scope/evaluate.ts';
import { tooEarlyForResults } from '../scope/results.ts';
import type { Inherited } from './inherited.ts';
import type { TemplateInstance } from './instance.ts';

/** Tests a file's `requires`, as far as its values are known. `usedAt` is the task that uses the file. */
export function checkRequirements({ template, scope }: TemplateInstance, inherited: Inherited, usedAt?: Place): void {
  if (inherited.notKnown) return;
  const { tracer, problems } = scope.compilation;
  for (const required of template.requires) {
    const [that, message] = [required.get('that'), required.get('message')];
    if (!that || !message) continue;
    const outcome = tracer.capture(() =>
      allHold([{ node: that, scope }]) ? undefined : textsOf(message, scope, 'message').join(' '),
    );
    if (outcome.state === 'failed') problems.add(outcome.problems);
    else if (outcome.trace.dependsOn === 'result') problems.add([tooEarlyForResults('requires', that.place)]);
    else if (outcome.state === 'known' && outcome.value !== undefined) {
      problems.error('requirement', outcome.value.trim(), usedAt ?? that.place);
    }
  }
}
