import type { Place } from '../../model/problem.ts';
import { allHold } from '../scope/conditions.ts';
import { textsOf } from '../scope/evaluate.ts';
import { tooEarlyForResults } from '../scope/results.ts';
import type { Frame } from './frame.ts';
import type { Instance } from './instance.ts';

/** Tests a file's `requires`, as far as its values are known. `usedAt` is the task that uses the file. */
export function checkRequirements({ template, scope }: Instance, frame: Frame, usedAt?: Place): void {
  if (frame.tentative || frame.placeholder || frame.conditions.length > 0) return;
  const { tracer, problems } = scope.run;
  for (const required of template.requires) {
    const [that, message] = [required.get('that'), required.get('message')];
    if (!that || !message) continue;
    const outcome = tracer.capture(() =>
      allHold([{ node: that, scope }]) ? undefined : textsOf(message, scope, 'message').join(' '),
    );
    if (outcome.state === 'failed') problems.add(outcome.problems);
    else if (outcome.trace.volatile) problems.add([tooEarlyForResults('requires', that.place)]);
    else if (outcome.state === 'known' && outcome.value !== undefined) {
      problems.error('requirement', outcome.value.trim(), usedAt ?? that.place);
    }
  }
}
