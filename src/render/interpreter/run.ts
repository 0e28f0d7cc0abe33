import { Fragment, itemsOf, Namespace, truthy, Undefined, type Datum } from '../runtime/datum.ts';
import { fail, Fault, located } from '../runtime/error.ts';
import { evaluate } from './evaluate.ts';
import { innerFrame, piecesText, write, type Frame, type Output } from './context.ts';
import { runImport, runInclude } from './include.ts';
import { isMuted, runBlock, runExtends, runLayout } from './inherit.ts';
import { spend } from '../runtime/limits.ts';
import { runLoop } from './loop.ts';
import { keyOf, textOf } from '../runtime/print.ts';
import type { Body, Expression, Statement } from '../syntax/tree.ts';

type Jump = 'break' | 'continue' | undefined;

export function run(body: Body, frame: Frame, output: Output): Jump {
  for (const statement of body) {
    try {
      spend();
      if (isMuted(statement, frame, output)) continue;
      const jump = runStatement(statement, frame, output);
      if (jump) return jump;
    } catch (error) {
      throw located(error, statement.offset);
    }
  }
  return undefined;
}

export function capture(body: Body, frame: Frame): Fragment {
  return collect((output) => run(body, innerFrame(frame), output));
}

export function collect(work: (output: Output) => void): Fragment {
  const output: Output = { pieces: [], size: 0 };
  work(output);
  return new Fragment(output.pieces, () => piecesText(output.pieces));
}

export function assign(target: Expression, value: Datum, frame: Frame): void {
  if (target.type === 'name') frame.names.set(target.name, value);
  else if (target.type === 'tuple') {
    const items = itemsOf(value);
    if (items.length !== target.items.length) {
      fail(`${items.length} values cannot be unpacked into ${target.items.length} names`, 'For a map, use .items().');
    }
    target.items.forEach((inner, index) => assign(inner, items[index] ?? null, frame));
  } else if (target.type === 'member') {
    const space = evaluate(target.target, frame);
    if (!(space instanceof Namespace)) fail('only the keys of a namespace() can be set');
    space.set(keyOf(evaluate(target.key, frame)), value);
  }
}

function runStatement(node: Statement, frame: Frame, output: Output): Jump {
  if (node.type === 'text') write(output, node.text);
  else if (node.type === 'print') print(node.value, node.offset, frame, output);
  else if (node.type === 'if')
    return run(truthy(evaluate(node.condition, frame)) ? node.body : node.otherwise, frame, output);
  else if (node.type === 'for') return runLoop(node, frame, output);
  else if (node.type === 'set') assign(node.target, evaluate(node.value, frame), frame);
  else if (node.type === 'do') evaluate(node.value, frame);
  else if (node.type === 'include') runInclude(node, frame, output);
  else if (node.type === 'import') runImport(node, frame);
  else if (node.type === 'layout') runLayout(node, frame, output);
  else if (node.type === 'extends') runExtends(node, frame);
  else if (node.type === 'block') runBlock(node, frame, output);
  else if (node.type === 'with') {
    const inner = innerFrame(frame);
    for (const [target, value] of node.bindings) assign(target, evaluate(value, frame), inner);
    return run(node.body, inner, output);
  } else return node.type;
  return undefined;
}

function print(node: Expression, offset: number, frame: Frame, output: Output): void {
  const value = evaluate(node, frame);
  if (!frame.shell) return write(output, textOf(value));
  if (value instanceof Undefined && !value.fault) return;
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
    throw new Fault(message, { rule: 'unsafe-shell', suggestion });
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
