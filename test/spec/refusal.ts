import { SpecError } from '../../src/model/problem.ts';

/** The first problem of the `SpecError` that `action` must throw. */
export function refusal(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof SpecError) return error.problems[0];
    throw error;
  }
  throw new Error('expected a SpecError');
}
