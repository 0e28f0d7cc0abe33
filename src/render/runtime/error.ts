/** Jinja text that is wrong, or wrong for its values. `offset` counts from the start of the rendered text. */
export class JinjaError extends Error {
  constructor(
    message: string,
    readonly offset: number,
    readonly rule: string,
    readonly suggestion?: string,
    /** The top-level name that was missing, so that the caller can suggest one that it knows. */
    readonly undefinedName?: string,
    /** Set by `references` for an included file, in which `offset` then counts. */
    readonly file?: string,
  ) {
    super(message);
  }
}

interface Details {
  readonly rule?: string;
  readonly offset?: number;
  readonly suggestion?: string;
  readonly undefinedName?: string;
  readonly file?: string;
  /** The offset counts in the first file, although another file led there. */
  readonly inFirst?: boolean;
}

/** A `JinjaError` on its way out. It is a class apart so that errors of renders nested in a scope pass untouched. */
export class InnerError extends Error {
  constructor(
    message: string,
    readonly details: Details = {},
  ) {
    super(message);
  }
}

export function fail(message: string, suggestion?: string): never {
  throw new InnerError(message, { suggestion });
}

export function failSyntax(message: string, offset: number, suggestion?: string): never {
  throw new InnerError(message, { rule: 'template-syntax', offset, suggestion });
}

/** Gives an error its place, unless something further in already did. */
export function located(error: unknown, offset: number): unknown {
  if (!(error instanceof InnerError) || error.details.offset !== undefined) return error;
  return new InnerError(error.message, { ...error.details, offset });
}

export function publicError(error: unknown): unknown {
  if (error instanceof RangeError && /call stack|string length|array length/.test(error.message)) {
    return new JinjaError('the template or a value in it is too large or nested too deeply', 0, 'render-limit');
  }
  if (!(error instanceof InnerError)) return error;
  const { offset = 0, rule = 'template-error', suggestion, undefinedName, file } = error.details;
  return new JinjaError(error.message, offset, rule, suggestion, undefinedName, file);
}
