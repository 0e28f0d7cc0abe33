import { Fragment, truthy, Undefined } from '../runtime/datum.ts';
import { InnerError, located } from '../runtime/error.ts';
import { assign } from './assign.ts';
import { evaluate } from './evaluate.ts';
import { innerContext, write, type Context, type Jump, type Output } from './context.ts';
import { runImport, runInclude } from './include.ts';
import { isMuted, runBlock, runExtends, runLayout } from './inherit.ts';
import { spend } from '../runtime/limits.ts';
import { runLoop } from './loop.ts';
import { printedText } from '../runtime/print.ts';
import { dialect } from '../runtime/surroundings.ts';
import { noteMade } from '../runtime/watcher.ts';
import type { Body, Expression, Statement } from '../syntax/tree.ts';

export function run(body: Body, context: Context, output: Output): Jump {
  for (const statement of body) {
    try {
      spend();
      if (isMuted(statement, context, output)) continue;
      const jump = runStatement(statement, context, output);
      if (jump) return jump;
    } catch (error) {
      throw located(error, statement.offset);
    }
  }
  return undefined;
}

function runStatement(node: Statement, context: Context, output: Output): Jump {
  if (node.type === 'text') write(output, node.text);
  else if (node.type === 'print') print(node.value, node.offset, context, output);
  else if (node.type === 'if')
    return run(truthy(evaluate(node.condition, context)) ? node.body : node.otherwise, context, output);
  else if (node.type === 'for') return runLoop(node, context, output);
  else if (node.type === 'set') assign(node.target, evaluate(node.value, context), context);
  else if (node.type === 'do') evaluate(node.value, context);
  else if (node.type === 'include') runInclude(node, context, output);
  else if (node.type === 'import') runImport(node, context);
  else if (node.type === 'layout') runLayout(node, context, output);
  else if (node.type === 'extends') runExtends(node, context);
  else if (node.type === 'block') runBlock(node, context, output);
  else if (node.type === 'with') {
    const inner = innerContext(context);
    for (const [target, value] of node.bindings) assign(target, evaluate(value, context), inner);
    return run(node.body, inner, output);
  } else return node.type;
  return undefined;
}

function print(node: Expression, offset: number, context: Context, output: Output): void {
  const value = evaluate(node, context);
  if (!context.shell) {
    if (dialect()) output.last = { value };
    return write(output, noteMade([value], printedText(value)));
  }
  if (value instanceof Undefined && !value.error) return;
  if (!(value instanceof Fragment)) {
    refuseMangledCode(node);
    return write(output, { value, offset });
  }
  for (const piece of value.pieces)
    write(output, typeof piece === 'string' || piece.offset >= 0 ? piece : { ...piece, offset });
}

/** Both of these are meant to give several words, and would silently give one. */
function refuseMangledCode(node: Expression): void {
  const refuse = (message: string, suggestion: string): never => {
    throw new InnerError(message, { rule: 'unsafe-shell', suggestion });
  };
  for (let step = node; step.type === 'filter'; step = step.target) {
    const first = step.args[0]?.value;
    if (step !== node && step.name === 'map' && first?.type === 'literal' && first.value === 'quote') {
      refuse("map('quote') would put quotes into the value", 'Print the list itself: it gives one word per item.');
    }
    if (step.target.type === 'capture') {
      refuse('{% filter %} cannot be used in shell text', 'Filter the single values instead.');
    }
  }
}
