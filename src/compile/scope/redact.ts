import { SpecError, type Place, type Problem } from '../../model/problem.ts';
import { Secrets } from '../../spec/secrets.ts';
import type { Value } from '../../spec/value.ts';
import type { Compilation } from './scope.ts';

/** Runs `action`; a `SpecError` from it holds no secret. */
export function withMaskedErrors<T>(compilation: Compilation, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    throw new SpecError(error.problems.map((problem) => maskProblem(problem, compilation)));
  }
}

export function maskProblem(problem: Problem, compilation: Compilation): Problem {
  const maskPlace = (place: Place): Place =>
    place.excerpt === undefined ? place : { ...place, excerpt: compilation.context.secrets.mask(place.excerpt) };
  return {
    ...problem,
    message: maskText(problem.message, compilation),
    place: problem.place && maskPlace(problem.place),
    suggestion: problem.suggestion && maskText(problem.suggestion, compilation),
    related: problem.related?.map(({ message, place }) => ({
      message: maskText(message, compilation),
      place: maskPlace(place),
    })),
  };
}

export function maskText(text: string, compilation: Compilation): string {
  return compilation.context.secrets.mask(text);
}

export function holdsSecret(text: string, compilation: Compilation): boolean {
  return compilation.madeFromSecrets.has(text);
}

/**
 * For a message about something computed from a secret, which masking would not recognise: hides those `values`, and
 * whatever the message quotes that the spec did not write.
 */
export function hideDerived(message: string, written: string, values: readonly Value[] = []): string {
  const derived = new Secrets();
  derived.add(values);
  for (const [, , quoted = ''] of message.matchAll(/(?<!\w)(["'`])((?:\\.|(?!\1)[^\\])+)\1/gs)) {
    if (!written.includes(quoted)) derived.add(quoted);
  }
  return derived.mask(message);
}
