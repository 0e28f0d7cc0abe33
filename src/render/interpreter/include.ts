import { member } from '../runtime/access.ts';
import { defined, isList, type Dict } from '../runtime/datum.ts';
import { fail, InnerError } from '../runtime/error.ts';
import { within } from './within.ts';
import { evaluate } from './evaluate.ts';
import { innerContext, type Context, type Output } from './context.ts';
import type { JinjaFile } from '../syntax/jinja-file.ts';
import { deeper } from '../runtime/limits.ts';
import { textOf } from '../runtime/print.ts';
import { parseJinja } from '../syntax/parse.ts';
import type { Expression, StatementOf } from '../syntax/tree.ts';

export function runInclude({ file, optional }: StatementOf<'include'>, context: Context, output: Output): void {
  const origin = load(file, context, optional);
  if (origin) runFile(origin, context, output);
}

export function runImport({ file, names }: StatementOf<'import'>, context: Context): void {
  const origin = load(file, context, false);
  if (!origin) return;
  const exported = runFile(origin, context, { pieces: [], size: 0 });
  for (const name of names) {
    context.names.set(name.alias, name.member === undefined ? exported : member(exported, name.member, origin.file));
  }
}

function runFile(origin: JinjaFile, outer: Context, output: Output): Dict {
  const context = { ...innerContext(outer), origin };
  deeper(() => within(origin, () => context.run(parseJinja(origin.source), context, output)));
  return context.names;
}

/** Of a list of names, the first that exists. */
export function load(file: Expression, context: Context, optional: boolean): JinjaFile | undefined {
  if (!context.include) fail('only a template file can include, import or extend another');
  const wanted = defined(evaluate(file, context));
  const names = (isList(wanted) ? wanted : [wanted]).map(textOf);
  for (const name of names) {
    const found = context.include(name, context.origin?.file);
    if (found) return found;
  }
  if (optional) return undefined;
  throw new InnerError(`there is no template ${names.join(' or ')}`, { rule: 'missing-file' });
}
