import { Spelled } from '../../spec/value.ts';
import { bare, defined, isDict, isList, isTuple, type Datum, type Fragment } from '../runtime/datum.ts';
import type { Dialect } from '../runtime/dialects.ts';
import { InnerError } from '../runtime/error.ts';
import { surroundings } from '../runtime/surroundings.ts';
import { noteMade } from '../runtime/watcher.ts';
import { parseExpression, parseJinja } from '../syntax/parse.ts';
import type { Body, Expression } from '../syntax/tree.ts';
import { capture, heldValue, type Context } from './context.ts';
import { evaluate } from './evaluate.ts';

const ONE_NAME = /^\{\{\s*\w+\s*\}\}\n?$/;
const TEXT_FILTERS = new Set(['string', 'to_json', 'to_nice_json', 'to_yaml', 'to_nice_yaml']);
const PASSING_FILTERS = new Set(['default', 'd', 'mandatory']);

/** What Ansible's `template` module writes. */
export function ansibleFile(source: string, context: Context, { keepsTypes }: Dialect): string {
  const output = capture(parseJinja(source), { ...context, captured: keepsTypes ? heldValue : undefined });
  const isText = !keepsTypes || typeof bare(heldValue(output)) === 'string';
  return isText ? withFinalNewlines(output.text(), source) : output.text();
}

/** What Ansible makes of a string in YAML. */
export function ansibleValue(source: string, context: Context, { keepsTypes }: Dialect): Datum {
  const body = parseJinja(source, 'yaml');
  const captured = keepsTypes ? heldValue : (output: Fragment, inner: Body): Datum => reread(output, inner, context);
  const output = capture(body, { ...context, captured });
  const value = defined(isWrittenScalar(source, body, output) ? heldValue(output) : captured(output, body));
  return typeof value === 'string' ? withFinalNewlines(value, source) : value;
}

/** Even the older Ansible keeps a number or null under a bare name, unless that was rendered too. */
function isWrittenScalar(source: string, [first]: Body, output: Fragment): boolean {
  if (!ONE_NAME.test(source) || first?.type !== 'print' || first.value.type !== 'name') return false;
  const held = defined(heldValue(output));
  const isScalar = held === null || held instanceof Spelled || typeof held === 'number';
  return isScalar && !surroundings().isComputed?.(first.value.name);
}

/** The older Ansible prints a value, and reads the text as Python if it looks like a list, a map or a boolean. */
function reread(output: Fragment, body: Body, context: Context): Datum {
  const held = defined(heldValue(output));
  if (isList(held) ? !isTuple(held) : isDict(held) || typeof held === 'boolean') return held;
  const text = output.text();
  if (!/^[[{]|^(?:True|False)$/.test(text) || (output.only && printsText(body))) return text;
  const literal = literalIn(text);
  return literal ? noteMade([text], evaluate(literal, context)) : text;
}

/** Whether a filter marks what is printed as text for good. */
function printsText(body: Body, textNames = new Set<string>()): boolean {
  const isText = (node: Expression | undefined): boolean => {
    if (node?.type === 'choice') return isText(node.chosen) || isText(node.otherwise);
    if (node?.type === 'and' || node?.type === 'or') return isText(node.left) || isText(node.right);
    if (node?.type === 'filter' && PASSING_FILTERS.has(node.name)) return isText(node.target);
    return node?.type === 'name' ? textNames.has(node.name) : node?.type === 'filter' && TEXT_FILTERS.has(node.name);
  };
  return body.some((node) => {
    if (node.type === 'set' && node.target.type === 'name' && isText(node.value)) textNames.add(node.target.name);
    if (node.type === 'if' || node.type === 'for') return printsText([...node.body, ...node.otherwise], textNames);
    return node.type === 'print' && isText(node.value);
  });
}

function literalIn(text: string): Expression | undefined {
  const isLiteral = (node: Expression): boolean => {
    if (node.type === 'list' || node.type === 'tuple') return node.items.every(isLiteral);
    if (node.type === 'dict') return node.entries.flat().every(isLiteral);
    if (node.type === 'negative') return node.target.type === 'literal' && typeof bare(node.target.value) === 'number';
    return node.type === 'literal';
  };
  try {
    const node = parseExpression(text);
    return isLiteral(node) ? node : undefined;
  } catch (error) {
    if (error instanceof InnerError) return undefined;
    throw error;
  }
}

/** Jinja drops the source's last newline, and Ansible then gives the text at least as many as the source has. */
function withFinalNewlines(text: string, source: string): string {
  const count = (whole: string): number => {
    let end = whole.length;
    while (whole[end - 1] === '\n') end--;
    return whole.length - end;
  };
  return text + '\n'.repeat(Math.max(0, count(source) - count(text)));
}
