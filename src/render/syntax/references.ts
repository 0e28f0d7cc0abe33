import { Fault } from '../runtime/error.ts';
import type { Include } from '../interpreter/context.ts';
import { findFunction } from '../builtins/functions.ts';
import { spend } from '../runtime/limits.ts';
import { keyOf } from '../runtime/print.ts';
import { parseTemplate } from './parse.ts';
import type { Body, Expression, StatementOf } from './tree.ts';

export interface Reference {
  readonly name: string;
  /** The constant keys that follow: `['os', 'id']` in `facts.os.id`. */
  readonly path: string[];
  readonly offset: number;
  /** Under `default` or `is defined`, or where such a test has to come out right first. */
  readonly guarded: boolean;
  /** The included file in which `offset` counts. */
  readonly file?: string;
}

interface Sight {
  readonly bound: Set<string>;
  readonly tested: ReadonlySet<string>;
  readonly found: Reference[];
  readonly checkCalls?: boolean;
  readonly include?: Include;
  /** The included files that lead here. */
  readonly files: readonly string[];
  /** What is seen here may never be rendered, or with names that cannot be known. */
  readonly doubtful?: boolean;
  /** Of the template and those that it extends. They are visited last, when all top-level names are bound. */
  readonly blocks?: { readonly block: StatementOf<'block'>; readonly sight: Sight }[];
  /** The blocks that an heir defines. */
  readonly overridden?: readonly string[];
}

const GUARDS = new Set(['default', 'd', 'defined', 'undefined']);

/** The names that a template takes from its scope. */
export function freeNames(body: Body, options: Pick<Sight, 'checkCalls' | 'include'> = {}): Reference[] {
  const found: Reference[] = [];
  visitBody(body, { bound: new Set(), tested: new Set(), found, files: [], ...options });
  return found;
}

function visitBody(body: Body, sight: Sight): void {
  for (const node of body) {
    if (node.type === 'print' || node.type === 'do') visit(node.value, sight);
    else if (node.type === 'include' || node.type === 'import') {
      visit(node.file, sight);
      const apart = { ...binding(sight, []), blocks: undefined, overridden: undefined };
      follow(node.file, node.type === 'include' && node.optional, apart);
      if (node.type === 'import') for (const { alias } of node.names) sight.bound.add(alias);
    } else if (node.type === 'layout') visitLayout(node, sight);
    else if (node.type === 'extends') visit(node.file, sight);
    else if (node.type === 'block') sight.blocks?.push({ block: node, sight });
    else if (node.type === 'if') {
      visit(node.condition, sight);
      visitBody(node.body, after(node.condition, sight));
      visitBody(node.otherwise, after(node.condition, sight));
    } else if (node.type === 'set') {
      // A macro may call itself, and any that is defined before it is used.
      if (node.value.type === 'macro') {
        for (const other of body)
          if (other.type === 'set') for (const name of targetNames(other.target)) sight.bound.add(name);
      }
      visit(node.value, sight);
      for (const name of targetNames(node.target)) sight.bound.add(name);
    } else if (node.type === 'with') {
      for (const [, value] of node.bindings) visit(value, sight);
      visitBody(
        node.body,
        binding(
          sight,
          node.bindings.flatMap(([target]) => targetNames(target)),
        ),
      );
    } else if (node.type === 'for') {
      visit(node.items, sight);
      const inner = binding(sight, [...targetNames(node.target), 'loop']);
      if (node.condition) visit(node.condition, inner);
      visitBody(node.body, inner);
      visitBody(node.otherwise, binding(sight, []));
    }
  }
}

function visitLayout({ body, blocks: own, bases }: StatementOf<'layout'>, outer: Sight): void {
  const { blocks = [], overridden = [] } = outer;
  const sight = { ...outer, blocks };
  sight.bound.add('self');
  visitBody(body, sight);
  for (const base of bases) {
    follow(base, false, { ...sight, overridden: [...overridden, ...own.map(({ name }) => name)] });
  }
  if (outer.blocks) return;
  const hasUnknownBase = bases.some(({ type }) => type !== 'literal');
  // A block within a block joins the list on the way.
  for (const { block, sight: there } of blocks) {
    const doubtful = there.doubtful || hasUnknownBase || there.overridden?.includes(block.name);
    visitBody(block.body, { ...binding(there, [...sight.bound, 'super']), doubtful });
  }
}

function follow(name: Expression, optional: boolean, sight: Sight): void {
  if (!sight.include || name.type !== 'literal' || typeof name.value !== 'string') return;
  const included = sight.include(name.value, sight.files.at(-1));
  if (!included && !optional)
    throw new Fault(`there is no template ${name.value}`, { rule: 'missing-file', offset: name.offset });
  if (!included || sight.files.includes(included.file)) return;
  spend(included.source.length / 10 + 100);
  try {
    visitBody(parseTemplate(included.source), { ...sight, files: [...sight.files, included.file] });
  } catch (error) {
    throw error instanceof Fault ? new Fault(error.message, { file: included.file, ...error.details }) : error;
  }
}

function visit(node: Expression, sight: Sight, guarded = false, path: string[] = []): void {
  if (node.type === 'name') {
    const { name, offset } = node;
    const file = sight.files.at(-1);
    guarded ||= sight.tested.has(name) || sight.doubtful === true;
    if (!sight.bound.has(name)) sight.found.push({ name, path, offset, guarded, ...(file && { file }) });
  } else if (node.type === 'member') {
    const constant = node.key.type === 'literal' && node.key.value !== null;
    visit(node.target, sight, guarded, constant && node.key.type === 'literal' ? [keyOf(node.key.value), ...path] : []);
    visit(node.key, sight, guarded);
  } else if (node.type === 'filter' || node.type === 'test') {
    visit(node.target, sight, GUARDS.has(node.name));
    for (const { value } of node.args) visit(value, sight, guarded && GUARDS.has(node.name));
  } else if (node.type === 'call') {
    const { target } = node;
    if (target.type !== 'name') visit(target.type === 'member' ? target.target : target, sight);
    else if (sight.checkCalls && !sight.bound.has(target.name)) findFunction(target.name, target.offset);
    for (const { value } of node.args) visit(value, sight);
  } else if (node.type === 'and' || node.type === 'or') {
    visit(node.left, sight);
    visit(node.right, after(node.left, sight), guarded);
  } else if (node.type === 'choice') {
    visit(node.condition, sight);
    for (const branch of [node.chosen, node.otherwise])
      if (branch) visit(branch, after(node.condition, sight), guarded);
  } else if (node.type === 'macro') {
    const inner = binding(sight, [...node.params.map(({ name }) => name), 'caller', 'varargs', 'kwargs']);
    for (const { fallback } of node.params) if (fallback) visit(fallback, inner);
    visitBody(node.body, inner);
  } else if (node.type === 'capture') visitBody(node.body, binding(sight, []));
  else for (const operand of operands(node)) if (operand) visit(operand, sight);
}

function operands(node: Expression): readonly (Expression | undefined)[] {
  if ('items' in node) return node.items;
  if (node.type === 'dict') return node.entries.flat();
  if (node.type === 'slice') return [node.target, ...node.bounds];
  if (node.type === 'compare') return [node.first, ...node.rest.map(([, operand]) => operand)];
  if ('left' in node) return [node.left, node.right];
  return 'target' in node ? [node.target] : [];
}

/** Whatever a condition guards counts as guarded in the parts that depend on it. */
function after(condition: Expression, sight: Sight): Sight {
  return { ...sight, tested: new Set([...sight.tested, ...testedNames(condition)]) };
}

function testedNames(node: Expression): string[] {
  if ((node.type !== 'filter' && node.type !== 'test') || !GUARDS.has(node.name)) {
    return operands(node).flatMap((operand) => (operand ? testedNames(operand) : []));
  }
  let root = node.target;
  while (root.type === 'member') root = root.target;
  return targetNames(root);
}

function binding(sight: Sight, names: readonly string[]): Sight {
  return { ...sight, bound: new Set([...sight.bound, ...names]) };
}

function targetNames(target: Expression): string[] {
  if (target.type === 'tuple') return target.items.flatMap(targetNames);
  return target.type === 'name' ? [target.name] : [];
}
