import { member } from '../runtime/access.ts';
import { defined, isList, type Dict } from '../runtime/datum.ts';
import { fail, Fault } from '../runtime/error.ts';
import { evaluate } from './evaluate.ts';
import { innerFrame, type Frame, type Output, type Source } from './context.ts';
import { deeper } from '../runtime/limits.ts';
import { textOf } from '../runtime/print.ts';
import { run } from './run.ts';
import { parseTemplate } from '../syntax/parse.ts';
import type { Expression, StatementOf } from '../syntax/tree.ts';

export function runInclude({ file, optional }: StatementOf<'include'>, frame: Frame, output: Output): void {
  const origin = load(file, frame, optional);
  if (origin) runFile(origin, frame, output);
}

export function runImport({ file, names }: StatementOf<'import'>, frame: Frame): void {
  const origin = load(file, frame, false);
  if (!origin) return;
  const exported = runFile(origin, frame, { pieces: [], size: 0 });
  for (const name of names) {
    frame.names.set(name.alias, name.member === undefined ? exported : member(exported, name.member, origin.file));
  }
}

/** An offset in another file would mislead, so that place goes into the message, and the caller's is used. */
export function within<T>(origin: Source | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Fault) || error.details.offset === undefined || error.details.inFirst) throw error;
    if (!origin) throw new Fault(error.message, { ...error.details, inFirst: true });
    const lines = origin.source.slice(0, error.details.offset).split('\n');
    const place = ` (in ${origin.file}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1})`;
    const message = /\(in .+:\d+:\d+\)$/.test(error.message) ? error.message : error.message + place;
    throw new Fault(message, { ...error.details, offset: undefined });
  }
}

function runFile(origin: Source, outer: Frame, output: Output): Dict {
  const frame = { ...innerFrame(outer), origin };
  deeper(() => within(origin, () => run(parseTemplate(origin.source), frame, output)));
  return frame.names;
}

/** Of a list of names, the first that exists. */
export function load(file: Expression, frame: Frame, optional: boolean): Source | undefined {
  if (!frame.include) fail('only a template file can include, import or extend another');
  const wanted = defined(evaluate(file, frame));
  const names = (isList(wanted) ? wanted : [wanted]).map(textOf);
  for (const name of names) {
    const found = frame.include(name, frame.origin?.file);
    if (found) return found;
  }
  if (optional) return undefined;
  throw new Fault(`there is no template ${names.join(' or ')}`, { rule: 'missing-file' });
}
