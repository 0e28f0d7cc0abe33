import type { Value } from '../spec/value.ts';
import { toValue, truthy } from './datum.ts';
import { publicError } from './error.ts';
import { evaluate } from './evaluate.ts';
import type { Frame, Include, Scope } from './frame.ts';
import { metered } from './limits.ts';
import { freeNames, type Reference } from './references.ts';
import { capture } from './run.ts';
import type { ShellText } from '../model/shell-text.ts';
import { assembleShell } from './shell/assemble.ts';
import { parseExpression, parseTemplate } from './syntax/parse.ts';
import { OPENING } from './syntax/tokens.ts';

export { RenderError } from './error.ts';
export type { Include, Reference, Scope };

/** Text that is exactly one `{{ expression }}` keeps the value's type. */
export function renderValue(text: string, scope: Scope): Value {
  if (!hasTemplate(text)) return text;
  return guarded(() => {
    const body = parseTemplate(text);
    const only = body.length === 1 && text.startsWith('{{') && text.endsWith('}}') ? body[0] : undefined;
    const frame = rootFrame(scope);
    return toValue(only?.type === 'print' ? evaluate(only.value, frame) : capture(body, frame));
  });
}

export function renderText(text: string, scope: Scope, options: { readonly include?: Include } = {}): string {
  if (!hasTemplate(text)) return text;
  return guarded(() => capture(parseTemplate(text), { ...rootFrame(scope), include: options.include }).text());
}

export function renderShell(text: string, scope: Scope): ShellText {
  if (!hasTemplate(text)) return literalShell(text);
  return guarded(() => assembleShell(capture(parseTemplate(text), { ...rootFrame(scope), shell: true }).pieces));
}

/** Shell text that is no template. */
export function literalShell(text: string): ShellText {
  return guarded(() => assembleShell([text]));
}

export function evaluateCondition(expression: string, scope: Scope): boolean {
  return guarded(() => truthy(evaluate(parseExpression(expression), rootFrame(scope))));
}

export function hasTemplate(text: string): boolean {
  return OPENING.test(text) || text.startsWith('#jinja2:');
}

/** The names that the text takes from its scope. Throws for wrong syntax, and unknown filters, tests and functions. */
export function references(
  text: string,
  syntax: 'text' | 'shell' | 'condition',
  options: { readonly include?: Include } = {},
): Reference[] {
  if (syntax === 'condition')
    return guarded(() => freeNames([{ type: 'do', value: parseExpression(text), offset: 0 }], { checkCalls: true }));
  return hasTemplate(text) ? guarded(() => freeNames(parseTemplate(text), { ...options, checkCalls: true })) : [];
}

function rootFrame(scope: Scope): Frame {
  return { scope, shell: false, names: new Map() };
}

function guarded<T>(work: () => T): T {
  try {
    return metered(work);
  } catch (error) {
    throw publicError(error);
  }
}
