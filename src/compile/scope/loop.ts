import { checkLimit } from '../../spec/limits.ts';
import type { Node } from '../../spec/node.ts';
import { specError } from '../../model/problem.ts';
import { isList, isMap, LazyMap, scalarText, type Value } from '../../spec/value.ts';
import type { Nodes } from '../load/documents.ts';
import { loopVariable } from '../load/built-in-names.ts';
import { isConstant } from '../load/nodes.ts';
import { valueOf } from './evaluate.ts';
import { innerScope, type Binding, type Scope } from './scope.ts';
import { NOT_KNOWN } from './not-known.ts';
import type { Trace } from './trace.ts';
import type { Reference } from '../../render/index.ts';
import { jinjaIn, referencesOf, type JinjaText, type Syntax } from '../load/jinja-texts.ts';

export interface Item {
  readonly value: Value;
  /** What a looped task is named after. */
  name(): string | undefined;
}

/** Whether a text uses the variable of the loop in `options`. */
export function usesItem(node: Node, syntax: Syntax, options: Nodes, { compilation }: Scope): boolean {
  const names = (text: JinjaText): readonly Reference[] =>
    compilation.tracer.peek(() => referencesOf(text, compilation.sources)) ?? [];
  const all = jinjaIn(node, syntax).flatMap(names);
  return options.has('for_each') && all.some(({ name }) => name === loopVariable(options));
}

export function loopItems(node: Node, scope: Scope): Item[] {
  const value = valueOf(node, scope);
  if (value === undefined) return [];
  if (!isList(value) && !isMap(value)) {
    const bare = isConstant(node) && typeof value === 'string';
    const suggestion = bare ? `To loop over a variable, write "{{ ${value} }}".` : undefined;
    throw specError('bad-loop', '"for_each" needs a list or a map', node.place, suggestion);
  }
  checkLimit('loopItems', isList(value) ? value.length : value.size, 'items in one loop', node.place);
  if (isList(value)) {
    return value.map((item) => ({
      value: item,
      name: () => scalarText(isMap(item) ? (item.get('name') ?? null) : item),
    }));
  }
  return [...value.keys()].map((key) => ({
    value: new LazyMap(['key', 'value'], (part) => (part === 'key' ? key : (value.get(key) ?? null))),
    name: () => key,
  }));
}

/** Binds the loop's variable. Reading it counts as reading what the list read; without an item it is unknown. */
export function itemScope(options: Nodes, scope: Scope, list?: Trace, item?: Item): Scope {
  const node = options.get('for_each');
  const binding: Binding = {
    read() {
      if (list) scope.compilation.tracer.merge(list);
      if (!item) throw NOT_KNOWN;
      return item.value;
    },
    isItem: true,
    source: node && { node, scope },
  };
  return innerScope(scope, () => [[loopVariable(options), binding]]);
}
