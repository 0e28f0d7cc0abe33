import { Callable } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { innerFrame, type Frame, type Lineage, type Output, type Source } from './context.ts';
import { load, within } from './include.ts';
import { deeper } from '../runtime/limits.ts';
import { collect, run } from './run.ts';
import { parseTemplate } from '../syntax/parse.ts';
import type { Body, Statement, StatementOf } from '../syntax/tree.ts';

const PRINTING: ReadonlySet<Statement['type']> = new Set(['text', 'print', 'block', 'include']);

export function runLayout(layout: StatementOf<'layout'>, top: Frame, output: Output): void {
  runGeneration([layout], top.origin, { blocks: new Map(), top, output });
}

export function runExtends({ file }: StatementOf<'extends'>, frame: Frame): void {
  const { lineage } = frame;
  if (!lineage || lineage.base) fail('a template can extend only one other');
  lineage.base = load(file, frame, false);
}

export function runBlock({ name, scoped }: StatementOf<'block'>, frame: Frame, output: Output): void {
  const { lineage } = frame;
  if (lineage) runDefinition(name, 0, lineage, scoped ? frame : lineage.top, output);
}

/** After `extends`, a template only sets names and defines blocks. */
export function isMuted({ type }: Statement, { lineage }: Frame, output: Output): boolean {
  return lineage?.base !== undefined && output === lineage.output && PRINTING.has(type);
}

function runGeneration(template: Body, origin: Source | undefined, lineage: Lineage): void {
  const [first] = template;
  const { body, blocks } = first?.type === 'layout' ? first : { body: template, blocks: [] };
  for (const block of blocks) {
    lineage.blocks.set(block.name, [...(lineage.blocks.get(block.name) ?? []), { block, origin }]);
  }
  const callers = [...lineage.blocks.keys()].map((name) => [name, caller(name, 0, lineage, lineage.top)] as const);
  lineage.top.names.set('self', new Map(callers));
  run(body, { ...lineage.top, origin, lineage }, lineage.output);
  const { base } = lineage;
  lineage.base = undefined;
  if (base) deeper(() => within(base, () => runGeneration(parseTemplate(base.source), base, lineage)));
}

function runDefinition(name: string, generation: number, lineage: Lineage, outer: Frame, output: Output): void {
  const definitions = lineage.blocks.get(name) ?? [];
  const { block, origin } = definitions[generation] ?? fail(`the block "${name}" has no super()`);
  if (block.required && generation === 0) fail(`the required block "${name}" is not filled`);
  const frame = { ...innerFrame(outer), origin, lineage };
  frame.names.set('super', caller(name, generation + 1, lineage, outer));
  deeper(() => within(origin, () => run(block.body, frame, output)));
}

function caller(name: string, generation: number, lineage: Lineage, outer: Frame): Callable {
  return new Callable(() => collect((output) => runDefinition(name, generation, lineage, outer, output)));
}
