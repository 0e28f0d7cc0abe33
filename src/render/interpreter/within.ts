import { InnerError } from '../runtime/error.ts';
import type { JinjaFile } from '../syntax/jinja-file.ts';

/** An offset in another file would mislead, so that place goes into the message, and the caller's is used. */
export function within<T>(origin: JinjaFile | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InnerError) || error.details.offset === undefined || error.details.inFirst) throw error;
    if (!origin) throw new InnerError(error.message, { ...error.details, inFirst: true });
    const lines = origin.source.slice(0, error.details.offset).split('\n');
    const place = ` (in ${origin.file}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1})`;
    const message = /\(in .+:\d+:\d+\)$/.test(error.message) ? error.message : error.message + place;
    throw new InnerError(message, { ...error.details, offset: undefined });
  }
}
