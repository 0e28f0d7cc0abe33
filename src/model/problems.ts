import { placeText, SpecError, type Place, type Problem } from './problem.ts';

/** The problems of one pass. Loops and shared variables meet the same one many times; it is kept once. */
export class Problems {
  private readonly found = new Map<string, Problem>();

  add(problems: readonly Problem[]): void {
    for (const problem of problems) {
      const key = `${problem.place ? placeText(problem.place) : ''} ${problem.message}`;
      if (!this.found.has(key)) this.found.set(key, problem);
    }
  }

  error(rule: string, message: string, place?: Place, suggestion?: string): void {
    this.add([{ rule, severity: 'error', message, place, suggestion }]);
  }

  warn(rule: string, message: string, place?: Place, suggestion?: string): void {
    this.add([{ rule, severity: 'warning', message, place, suggestion }]);
  }

  get count(): number {
    return this.found.size;
  }

  /** Those that came after the first `count`. */
  since(count: number): Problem[] {
    return count === this.count ? [] : [...this.found.values()].slice(count);
  }

  /** Keeps a `SpecError` and lets the pass go on. */
  attempt<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      this.add(error.problems);
      return undefined;
    }
  }

  /** File by file, from top to bottom. */
  list(severity?: Problem['severity']): Problem[] {
    const problems = [...this.found.values()].filter((problem) => !severity || problem.severity === severity);
    const files = [...new Set(problems.map(({ place }) => place?.file))];
    return problems.toSorted(
      ({ place: left }, { place: right }) =>
        files.indexOf(left?.file) - files.indexOf(right?.file) ||
        (left?.line ?? 0) - (right?.line ?? 0) ||
        (left?.column ?? 0) - (right?.column ?? 0),
    );
  }

  throwErrors(): void {
    const errors = this.list('error');
    if (errors.length > 0) throw new SpecError(errors);
  }
}
