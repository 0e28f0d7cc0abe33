import type { Value } from '../spec/value.ts';
import { toValue, truthy } from './runtime/datum.ts';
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

export { JinjaError } from './runtime/error.ts';
export { surroundedBy, type Surroundings } from './runtime/surroundings.ts';
export { watchedBy, type Watcher } from './runtime/watcher.ts';
export type { Include, Reference, LookUp };

/** Text that is exactly one `{{ expression }}` keeps the value's type. */
export function renderValue(text: string, scope: LookUp): Value {
  if (!hasJinja(text)) return text;
  return guarded(() => {
    const body = parseJinja(text);
    const only = body.length === 1 && text.startsWith('{{') && text.endsWith('}}') ? body[0] : undefined;
    const context = rootContext(scope);
    const value = toValue(only?.type === 'print' ? evaluate(only.value, context) : capture(body, context));
    noteReturned(value);
    return value;
  });
}

export function renderText(text: string, scope: LookUp, options: { readonly include?: Include } = {}): string {
  if (!hasJinja(text)) return text;
  return guarded(() => capture(parseJinja(text), { ...rootContext(scope), include: options.include }).text());
}

export function renderShell(text: string, scope: LookUp): ShellText {
  if (!hasJinja(text)) return literalShell(text);
  return guarded(() => assembleShell(capture(parseJinja(text), { ...rootContext(scope), shell: true }).pieces));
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
