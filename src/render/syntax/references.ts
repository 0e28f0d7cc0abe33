import { InnerError } from '../runtime/error.ts';
import type { Include } from './jinja-file.ts';
import { findFunction, lookupFunctions } from '../builtins/functions.ts';
import { spend } from '../runtime/limits.ts';
import { keyOf } from '../runtime/print.ts';
import { parseJinja } from './parse.ts';
import type { Body, Expression, StatementOf } from './tree.ts';

export interface Reference {
  readonly name: string;
  /** The constant keys that follow: `['os', 'id']` in `facts.os.id`. */
  readonly path: string[];
  readonly offset: number;
  /** Under `default` or `is defined`, or where such a test has to come out right first. */
  readonly guarded: boolean;
  /** It is a call of Ansible's `lookup()` or the like, which only a dialect has. */
  readonly isLookup?: boolean;
  /** The included file in which `offset` counts. */
  readonly file?: string;
}

interface Surroundings {
  readonly bound: Set<string>;
  readonly tested: ReadonlySet<string>;
  readonly found: Reference[];
  readonly checkCalls?: boolean;
  readonly include?: Include;
  /** The included files that lead here. */
  readonly files: readonly string[];
  /** What is seen here may never be rendered, or with names that cannot be known. */
  readonly doubtful?: boolean;
  /** Of the file and those that it extends. They are visited last, when all top-level names are bound. */
  readonly blocks?: { readonly block: StatementOf<'block'>; readonly around: Surroundings }[];
  /** The blocks that an heir defines. */
  readonly overridden?: readonly string[];
}

const GUARDS = new Set(['default', 'd', 'defined', 'undefined']);

/** The names that the statements take from their scope. */
export function freeNames(body: Body, options: Pick<Surroundings, 'checkCalls' | 'include'> = {}): Reference[] {
  const found: Reference[] = [];
  visitBody(body, { bound: new Set(), tested: new Set(), found, files: [], ...options });
  return found;
}

function visitBody(body: Body, around: Surroundings): void {
  for (const node of body) {
    if (node.type === 'print' || node.type === 'do') visit(node.value, around);
    else if (node.type === 'include' || node.type === 'import') {
      visit(node.file, around);
      const apart = { ...binding(around, []), blocks: undefined, overridden: undefined };
      follow(node.file, node.type === 'include' && node.optional, apart);
      if (node.type === 'import') for (const { alias } of node.names) around.bound.add(alias);
    } else if (node.type === 'layout') visitLayout(node, around);
    else if (node.type === 'extends') visit(node.file, around);
    else if (node.type === 'block') around.blocks?.push({ block: node, around });
    else if (node.type === 'if') {
      visit(node.condition, around);
      visitBody(node.body, after(node.condition, around));
      visitBody(node.otherwise, after(node.condition, around));
    } else if (node.type === 'set') {
      // A macro may call itself, and any that is defined before it is used.
      if (node.value.type === 'macro') {
        for (const other of body)
          if (other.type === 'set') for (const name of targetNames(other.target)) around.bound.add(name);
      }
      visit(node.value, around);
      for (const name of targetNames(node.target)) around.bound.add(name);
    } else if (node.type === 'with') {
      for (const [, value] of node.bindings) visit(value, around);
      visitBody(
        node.body,
        binding(
          around,
          node.bindings.flatMap(([target]) => targetNames(target)),
        ),
      );
    } else if (node.type === 'for') {
      visit(node.items, around);
      const inner = binding(around, [...targetNames(node.target), 'loop']);
      if (node.condition) visit(node.condition, inner);
      visitBody(node.body, inner);
      visitBody(node.otherwise, binding(around, []));
    }
  }
}

function visitLayout({ body, blocks: own, bases }: StatementOf<'layout'>, outer: Surroundings): void {
  const { blocks = [], overridden = [] } = outer;
  const around = { ...outer, blocks };
  around.bound.add('self');
  visitBody(body, around);
  for (const base of bases) {
    follow(base, false, { ...around, overridden: [...overridden, ...own.map(({ name }) => name)] });
  }
  if (outer.blocks) return;
  const hasUnknownBase = bases.some(({ type }) => type !== 'literal');
  // A block within a block joins the list on the way.
  for (const { block, around: there } of blocks) {
    const doubtful = there.doubtful || hasUnknownBase || there.overridden?.includes(block.name);
    visitBody(block.body, { ...binding(there, [...around.bound, 'super']), doubtful });
  }
}

function follow(name: Expression, optional: boolean, around: Surroundings): void {
  if (!around.include || name.type !== 'literal' || typeof name.value !== 'string') return;
  const included = around.include(name.value, around.files.at(-1));
  if (!included && !optional)
    throw new InnerError(`there is no template ${name.value}`, { rule: 'missing-file', offset: name.offset });
  if (!included || around.files.includes(included.file)) return;
  spend(included.source.length / 10 + 100);
  try {
    visitBody(parseJinja(included.source), { ...around, files: [...around.files, included.file] });
  } catch (error) {
    throw error instanceof InnerError
      ? new InnerError(error.message, { file: included.file, ...error.details })
      : error;
  }
}

function visit(node: Expression, around: Surroundings, guarded = false, path: string[] = []): void {
  if (node.type === 'name') {
    const { name, offset } = node;
    const file = around.files.at(-1);
    guarded ||= around.tested.has(name) || around.doubtful === true;
    if (!around.bound.has(name)) around.found.push({ name, path, offset, guarded, ...(file && { file }) });
  } else if (node.type === 'member') {
    const constant = node.key.type === 'literal' && node.key.value !== null;
    visit(
      node.target,
      around,
      guarded,
      constant && node.key.type === 'literal' ? [keyOf(node.key.value), ...path] : [],
    );
    visit(node.key, around, guarded);
  } else if (node.type === 'filter' || node.type === 'test') {
    visit(node.target, around, GUARDS.has(node.name));
    for (const { value } of node.args) visit(value, around, guarded && GUARDS.has(node.name));
  } else if (node.type === 'call') {
    const { target } = node;
    if (target.type !== 'name') visit(target.type === 'member' ? target.target : target, around);
    else if (lookupFunctions.has(target.name) && !around.bound.has(target.name)) {
      const { name, offset } = target;
      around.found.push({ name, path: [], offset, guarded: false, isLookup: true, file: around.files.at(-1) });
    } else if (around.checkCalls && !around.bound.has(target.name)) findFunction(target.name, target.offset);
    for (const { value } of node.args) visit(value, around);
  } else if (node.type === 'and' || node.type === 'or') {
    visit(node.left, around);
    visit(node.right, after(node.left, around), guarded);
  } else if (node.type === 'choice') {
    visit(node.condition, around);
    for (const branch of [node.chosen, node.otherwise])
      if (branch) visit(branch, after(node.condition, around), guarded);
  } else if (node.type === 'macro') {
    const inner = binding(around, [...node.params.map(({ name }) => name), 'caller', 'varargs', 'kwargs']);
    for (const { fallback } of node.params) if (fallback) visit(fallback, inner);
    visitBody(node.body, inner);
  } else if (node.type === 'capture') visitBody(node.body, binding(around, []));
  else for (const operand of operands(node)) if (operand) visit(operand, around);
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
function after(condition: Expression, around: Surroundings): Surroundings {
  return { ...around, tested: new Set([...around.tested, ...testedNames(condition)]) };
}

function testedNames(node: Expression): string[] {
  if ((node.type !== 'filter' && node.type !== 'test') || !GUARDS.has(node.name)) {
    return operands(node).flatMap((operand) => (operand ? testedNames(operand) : []));
  }
  let root = node.target;
  while (root.type === 'member') root = root.target;
  return targetNames(root);
}

function binding(around: Surroundings, names: readonly string[]): Surroundings {
  return { ...around, bound: new Set([...around.bound, ...names]) };
}

function targetNames(target: Expression): string[] {
  if (target.type === 'tuple') return target.items.flatMap(targetNames);
  return target.type === 'name' ? [target.name] : [];
}
