import { member, slice } from '../runtime/access.ts';
import { operate } from '../runtime/arithmetic.ts';
import { comparisons } from '../runtime/compare.ts';
import {
  Callable,
  defined,
  dictOf,
  isDict,
  isList,
  itemsOf,
  kindOf,
  own,
  plain,
  sized,
  truthy,
  tuple,
  Undefined,
} from '../runtime/datum.ts';
import type { Args, Datum } from '../runtime/datum.ts';
import { fail, InnerError, located } from '../runtime/error.ts';
import { boundName, captureValue, type Context } from './context.ts';
import { adviceForName, findFunction } from '../builtins/functions.ts';
import { applyFilter, applyTest } from '../builtins/index.ts';
import { findMethod } from '../builtins/methods.ts';
import { spend } from '../runtime/limits.ts';
import { defineMacro } from './macro.ts';
import { float, integer, isFloat, numberOf } from '../runtime/numbers.ts';
import { keyOf } from '../runtime/print.ts';
import { noteMade } from '../runtime/watcher.ts';
import type { CallArgument, Expression, ExpressionOf } from '../syntax/tree.ts';
import { dialect } from '../runtime/surroundings.ts';

/** The result may be undefined, which is an error only once it is used. */
export function evaluate(node: Expression, context: Context): Datum {
  try {
    spend();
    return compute(node, context);
  } catch (error) {
    throw located(error, node.offset);
  }
}

function compute(node: Expression, context: Context): Datum {
  const value = (operand: Expression): Datum => defined(evaluate(operand, context));
  // In Ansible, `[a, b] | select('defined')` works.
  const item = (operand: Expression): Datum => (dialect() ? plain(evaluate(operand, context)) : value(operand));
  switch (node.type) {
    case 'literal':
      return node.value;
    case 'name':
      return lookUp(node, context);
    case 'list':
      return own(node.items.map(item));
    case 'tuple':
      return tuple(node.items.map(value));
    case 'dict':
      return own(new Map(node.entries.map(([key, entry]) => [keyOf(value(key)), item(entry)])));
    case 'member': {
      const target = evaluate(node.target, context);
      const key = evaluate(node.key, context);
      return key instanceof Undefined ? key : member(target, key, label(node.target), node.key.offset);
    }
    case 'slice': {
      const whole = value(node.target);
      const bounds = node.bounds.map((bound) => (bound ? value(bound) : null));
      return noteMade([whole], slice(whole, bounds));
    }
    case 'call':
      return sized(callee(node.target, context)(evaluateArguments(node.args, context)));
    case 'filter':
      return applyFilter(node.name, evaluate(node.target, context), evaluateArguments(node.args, context));
    case 'test':
      return applyTest(node.name, evaluate(node.target, context), evaluateArguments(node.args, context));
    case 'not':
      return !truthy(value(node.target));
    case 'negative':
    case 'positive': {
      const operand = value(node.target);
      const result = node.type === 'negative' ? -numberOf(operand) : numberOf(operand);
      return isFloat(operand) ? float(result) : integer(result);
    }
    case 'and':
    case 'or': {
      const left = evaluate(node.left, context);
      return truthy(left) === (node.type === 'or') ? left : evaluate(node.right, context);
    }
    case 'operator': {
      const operands = [item(node.left), item(node.right)];
      const absent = operands.find((operand) => operand instanceof Undefined && operand.error);
      if (absent) return absent;
      const [left = null, right = null] = operands.map(defined);
      return noteMade([left, right], operate(node.operator, left, right), node.operator === '%');
    }
    case 'compare': {
      let left = value(node.first);
      return node.rest.every(([comparison, operand]) => comparisons[comparison](left, (left = value(operand))));
    }
    case 'choice': {
      const branch = truthy(value(node.condition)) ? node.chosen : node.otherwise;
      return branch ? evaluate(branch, context) : new Undefined();
    }
    case 'capture':
      return captureValue(node.body, context);
    case 'macro':
      return defineMacro(node, context, evaluate);
  }
}

function lookUp({ name, offset }: ExpressionOf<'name'>, context: Context): Datum {
  const bound = boundName(context, name);
  const found = bound === undefined ? fromScope(name, context) : bound;
  if (found !== undefined) return found;
  const details = { rule: 'undefined-name', offset, undefinedName: name };
  return new Undefined(() => new InnerError(`"${name}" is undefined`, { ...details, suggestion: adviceForName(name) }));
}

function fromScope(name: string, context: Context): Datum | undefined {
  try {
    return context.scope(name);
  } catch (error) {
    return Undefined.after(error);
  }
}

function callee(node: Expression, context: Context): (args: Args) => Datum {
  if (node.type === 'name') {
    const bound = boundName(context, node.name);
    if (bound instanceof Callable) return bound.call;
    const recursion = node.name === 'loop' && isDict(bound) ? bound.get('()') : undefined;
    return recursion instanceof Callable ? recursion.call : findFunction(node.name, node.offset);
  }
  if (node.type !== 'member') return fail(`${kindOf(evaluate(node, context))} cannot be called`);
  const target = defined(evaluate(node.target, context));
  const name = keyOf(evaluate(node.key, context));
  const method = findMethod(target, name);
  if (isDict(target) || isList(target)) return (args) => method(target, args);
  return (args) => noteMade([target, args.positional, args.named], method(target, args), name === 'format');
}

function evaluateArguments(nodes: readonly CallArgument[], context: Context): Args {
  const positional: Datum[] = [];
  const named = new Map<string, Datum>();
  for (const { name, spread, value } of nodes) {
    const datum = evaluate(value, context);
    if (spread === '*') for (const item of itemsOf(datum)) positional.push(item);
    else if (spread === '**') for (const [key, item] of dictOf(datum)) named.set(key, item);
    else if (name === undefined) positional.push(datum);
    else named.set(name, datum);
  }
  return { positional, named };
}

function label(node: Expression): string | undefined {
  if (node.type === 'name') return node.name;
  if (node.type !== 'member' || node.key.type !== 'literal') return undefined;
  const start = label(node.target);
  return start && `${start}.${keyOf(node.key.value)}`;
}
