import { Callable } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { collect, innerContext, type Context, type Inheritance, type Output } from './context.ts';
import type { JinjaFile } from '../syntax/jinja-file.ts';
import { load } from './include.ts';
import { within } from './within.ts';
import { deeper } from '../runtime/limits.ts';
import { parseJinja } from '../syntax/parse.ts';
import type { Body, Statement, StatementOf } from '../syntax/tree.ts';

const PRINTING: ReadonlySet<Statement['type']> = new Set(['text', 'print', 'block', 'include']);

export function runLayout(layout: StatementOf<'layout'>, top: Context, output: Output): void {
  runGeneration([layout], top.origin, { blocks: new Map(), top, output });
}

export function runExtends({ file }: StatementOf<'extends'>, context: Context): void {
  const { inheritance } = context;
  if (!inheritance || inheritance.base) fail('a template can extend only one other');
  inheritance.base = load(file, context, false);
}

export function runBlock({ name, scoped }: StatementOf<'block'>, context: Context, output: Output): void {
  const { inheritance } = context;
  if (inheritance) runDefinition(name, 0, inheritance, scoped ? context : inheritance.top, output);
}

/** After `extends`, a file only sets names and defines blocks. */
export function isMuted({ type }: Statement, { inheritance }: Context, output: Output): boolean {
  return inheritance?.base !== undefined && output === inheritance.output && PRINTING.has(type);
}

function runGeneration(whole: Body, origin: JinjaFile | undefined, inheritance: Inheritance): void {
  const [first] = whole;
  const { body, blocks } = first?.type === 'layout' ? first : { body: whole, blocks: [] };
  for (const block of blocks) {
    inheritance.blocks.set(block.name, [...(inheritance.blocks.get(block.name) ?? []), { block, origin }]);
  }
  const callers = [...inheritance.blocks.keys()].map(
    (name) => [name, caller(name, 0, inheritance, inheritance.top)] as const,
  );
  inheritance.top.names.set('self', new Map(callers));
  inheritance.top.run(body, { ...inheritance.top, origin, inheritance }, inheritance.output);
  const { base } = inheritance;
  inheritance.base = undefined;
  if (base) deeper(() => within(base, () => runGeneration(parseJinja(base.source), base, inheritance)));
}

function runDefinition(
  name: string,
  generation: number,
  inheritance: Inheritance,
  outer: Context,
  output: Output,
): void {
  const definitions = inheritance.blocks.get(name) ?? [];
  const { block, origin } = definitions[generation] ?? fail(`the block "${name}" has no super()`);
  if (block.required && generation === 0) fail(`the required block "${name}" is not filled`);
  const context = { ...innerContext(outer), origin, inheritance };
  context.names.set('super', caller(name, generation + 1, inheritance, outer));
  deeper(() => within(origin, () => context.run(block.body, context, output)));
}

function caller(name: string, generation: number, inheritance: Inheritance, outer: Context): Callable {
  return new Callable(() => collect((output) => runDefinition(name, generation, inheritance, outer, output)));
}
