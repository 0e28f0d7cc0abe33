import { specError, type Place } from '../model/problem.ts';

/** Far above real use. They turn a runaway input into a quick, clear refusal. */
export const limits = {
  /** Of a spec, a values file, an inventory or a `.j2` file. Files that are copied as they are have no limit. */
  fileBytes: 16 * 1024 * 1024,
  /** Lists and maps inside one another, aliases included. */
  nesting: 100,
  /** Values in one document, counting an alias as all that it stands for. */
  values: 500_000,
  /** Characters in one document, counted in the same way. */
  expandedCharacters: 64 * 1024 * 1024,
  useDepth: 32,
  loopItems: 10_000,
  /** Of one play on one host, with loops unrolled. Each use of a template counts as a task too. */
  tasks: 20_000,
  steps: 50_000,
  /** Hosts that one inventory range stands for. */
  hostRange: 100_000,
} as const;

/** `what` is a plural that ends the sentence "more than 10,000 ...". */
export function checkLimit(limit: keyof typeof limits, amount: number, what: string, place?: Place): void {
  if (amount <= limits[limit]) return;
  const most = String(limits[limit]).replace(/\B(?=(\d{3})+$)/g, ',');
  throw specError('limit', `more than ${most} ${what}, which is the most that urk accepts`, place);
}
