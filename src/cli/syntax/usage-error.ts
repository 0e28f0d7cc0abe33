import { specError, type SpecError } from '../../model/problem.ts';

export function usageError(message: string, suggestion?: string): SpecError {
  return specError('usage', message, undefined, suggestion);
}
