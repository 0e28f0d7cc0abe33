/** Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The text of that line. Left out where the file holds secrets. */
  readonly excerpt?: string;
}

export interface Problem {
  /** A kebab-case name by which lint reports and silences it. */
  readonly rule: string;
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly place?: Place;
  readonly suggestion?: string;
  readonly related?: readonly { readonly message: string; readonly place: Place }[];
}

/** A wrong call or an invalid input file: shown without a stack trace, exit code 2. */
export class SpecError extends Error {
  constructor(readonly problems: readonly Problem[]) {
    super(problems.map(({ place, message }) => (place ? `${placeText(place)}: ${message}` : message)).join('\n'));
  }
}

export function specError(rule: string, message: string, place?: Place, suggestion?: string): SpecError {
  return new SpecError([{ rule, severity: 'error', message, place, suggestion }]);
}

export function placeText({ file, line, column }: Place): string {
  return `${file}:${line}:${column}`;
}
