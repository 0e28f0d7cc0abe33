import type { Value } from '../spec/value.ts';
import { isDict, isList, toValue, truthy, type Datum } from './runtime/datum.ts';
import { publicError } from './runtime/error.ts';
import { evaluate } from './interpreter/evaluate.ts';
import { capture, type Context, type LookUp } from './interpreter/context.ts';
import type { Include } from './syntax/jinja-file.ts';
import { noteReturned } from './runtime/watcher.ts';
import { metered } from './runtime/limits.ts';
import { freeNames, type Reference } from './syntax/references.ts';
import { run } from './interpreter/run.ts';
import type { ShellText } from '../model/shell-text.ts';
import { assembleShell } from './shell/assemble.ts';
import { parseExpression, parseJinja } from './syntax/parse.ts';
import { JINJA_START } from './syntax/tokens.ts';
import { writeJson } from './builtins/json.ts';
import { ansibleFile, ansibleValue } from './interpreter/ansible.ts';
import type { Dialect } from './runtime/dialects.ts';
import { printedText } from './runtime/print.ts';
import { dialect, surroundedBy } from './runtime/surroundings.ts';

export { JinjaError } from './runtime/error.ts';
export { dialectNamed, dialectNames, type Dialect } from './runtime/dialects.ts';
export { LOOKUP_ADVICE } from './builtins/functions.ts';
export { isOctal } from './runtime/python-scalars.ts';
export { surroundedBy, type Surroundings } from './runtime/surroundings.ts';
export { watchedBy, type Watcher } from './runtime/watcher.ts';
export type { Include, Reference, LookUp };

/** Text that is exactly one `{{ expression }}` keeps the value's type. */
export function renderValue(text: string, scope: LookUp): Value {
  if (!hasJinja(text)) return text;
  return guarded(() => {
    const [context, ansible] = [rootContext(scope), dialect()];
    const value = toValue(ansible ? ansibleValue(text, context, ansible) : urkValue(text, context));
    noteReturned(value);
    return value;
  });
}

function urkValue(text: string, context: Context): Datum {
  const body = parseJinja(text);
  const only = body.length === 1 && text.startsWith('{{') && text.endsWith('}}') ? body[0] : undefined;
  return only?.type === 'print' ? evaluate(only.value, context) : capture(body, context);
}

export function renderText(text: string, scope: LookUp, options: { readonly include?: Include } = {}): string {
  const [context, ansible] = [{ ...rootContext(scope), include: options.include }, dialect()];
  if (ansible) return guarded(() => ansibleFile(text, context, ansible));
  return hasJinja(text) ? guarded(() => capture(parseJinja(text), context).text()) : text;
}

/** The text that Ansible writes to a file for a value: JSON for a list or a map. */
export function ansibleText(value: Value, ansible: Dialect): string {
  const write = (): string =>
    isList(value) || isDict(value) ? writeJson(value, { sortKeys: false, ascii: true }) : printedText(value);
  return surroundedBy({ dialect: ansible }, () => guarded(write));
}

export function renderShell(text: string, scope: LookUp): ShellText {
  if (!hasJinja(text)) return literalShell(text);
  const escapes = dialect() ? 'yaml' : 'urk';
  // A dialect drops one final newline, which shell text needs after a here-document.
  const source = dialect() && text.endsWith('\n') ? `${text}\n` : text;
  return guarded(() =>
    assembleShell(capture(parseJinja(source, escapes), { ...rootContext(scope), shell: true }).pieces),
  );
}

/** Shell text that is not Jinja. */
export function literalShell(text: string): ShellText {
  return guarded(() => assembleShell([text]));
}

export function evaluateCondition(expression: string, scope: LookUp): boolean {
  return guarded(() => truthy(evaluate(parseExpression(expression), rootContext(scope))));
}

export function hasJinja(text: string): boolean {
  return JINJA_START.test(text) || text.startsWith('#jinja2:');
}

/** The names that the text takes from its scope. Throws for wrong syntax, and unknown filters, tests and functions. */
export function references(
  text: string,
  syntax: 'text' | 'shell' | 'condition',
  options: { readonly include?: Include } = {},
): Reference[] {
  if (syntax === 'condition')
    return guarded(() => freeNames([{ type: 'do', value: parseExpression(text), offset: 0 }], { checkCalls: true }));
  return hasJinja(text) ? guarded(() => freeNames(parseJinja(text), { ...options, checkCalls: true })) : [];
}

function rootContext(scope: LookUp): Context {
  return { run, scope, shell: false, names: new Map() };
}

function guarded<T>(work: () => T): T {
  try {
    return metered(work);
  } catch (error) {
    throw publicError(error);
  }
}
