import { equal } from '../runtime/compare.ts';
import { Callable, itemsOf, missing, plain, truthy, type Datum, type Dict, type List } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { evaluate } from './evaluate.ts';
import { collect, innerContext, type Context, type Jump, type Output } from './context.ts';
import { deeper } from '../runtime/limits.ts';
import { assign } from './assign.ts';
import { noteMade } from '../runtime/watcher.ts';
import type { StatementOf } from '../syntax/tree.ts';

type Loop = StatementOf<'for'>;

export function runLoop(node: Loop, context: Context, output: Output): Jump {
  return iterate(node, evaluate(node.items, context), 0, context, output);
}

function iterate(node: Loop, over: Datum, depth: number, outer: Context, output: Output): Jump {
  const contextFor = (item: Datum): Context => {
    const context = innerContext(outer);
    assign(node.target, item, context);
    return context;
  };
  const all = typeof plain(over) === 'string' ? noteMade([over], itemsOf(over)) : itemsOf(over);
  const items = all.filter((item) => !node.condition || truthy(evaluate(node.condition, contextFor(item))));
  if (items.length === 0) return outer.run(node.otherwise, innerContext(outer), output);

  let seen: List | undefined;
  const changed = new Callable(({ positional }) => {
    const same = seen !== undefined && equal(seen, positional);
    seen = positional;
    return !same;
  });
  const recurse = new Callable(({ positional: [children = null] }) => {
    if (!node.recursive) fail('loop() needs a loop that is marked "recursive"');
    return deeper(() => collect((inner) => iterate(node, children, depth + 1, outer, inner)));
  });
  for (const [index, item] of items.entries()) {
    const context = contextFor(item);
    context.names.set('loop', new LoopState(items, index, depth, changed, recurse) as Dict);
    if (outer.run(node.body, context, output) === 'break') break;
  }
  return undefined;
}

/** `loop`, worked out key by key, as most bodies never look at it. The key `()` is what `loop(...)` calls. */
class LoopState extends Map<string, Datum> {
  constructor(
    private readonly items: List,
    private readonly index: number,
    private readonly depth: number,
    private readonly changed: Callable,
    private readonly recurse: Callable,
  ) {
    super();
  }

  override get(key: string): Datum | undefined {
    const { items, index, depth } = this;
    const neighbour = (at: number): Datum => (at in items ? (items[at] ?? null) : missing(`there is no loop.${key}`));
    if (key === 'index' || key === 'index0') return index + Number(key === 'index');
    if (key === 'revindex' || key === 'revindex0') return items.length - index - Number(key === 'revindex0');
    if (key === 'depth' || key === 'depth0') return depth + Number(key === 'depth');
    if (key === 'first' || key === 'last') return index === (key === 'first' ? 0 : items.length - 1);
    if (key === 'previtem' || key === 'nextitem') return neighbour(key === 'previtem' ? index - 1 : index + 1);
    if (key === 'length') return items.length;
    if (key === 'cycle') return new Callable(({ positional }) => positional[index % positional.length] ?? null);
    return key === 'changed' ? this.changed : key === '()' ? this.recurse : undefined;
  }
}
