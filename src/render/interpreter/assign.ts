import { itemsOf, Namespace, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { keyOf } from '../runtime/print.ts';
import type { Expression } from '../syntax/tree.ts';
import type { Context } from './context.ts';
import { evaluate } from './evaluate.ts';

/** Binds what `set`, `with` or `for` names. */
export function assign(target: Expression, value: Datum, context: Context): void {
  if (target.type === 'name') context.names.set(target.name, value);
  else if (target.type === 'tuple') {
    const items = itemsOf(value);
    if (items.length !== target.items.length) {
      fail(`${items.length} values cannot be unpacked into ${target.items.length} names`, 'For a map, use .items().');
    }
    target.items.forEach((inner, index) => assign(inner, items[index] ?? null, context));
  } else if (target.type === 'member') {
    const space = evaluate(target.target, context);
    if (!(space instanceof Namespace)) fail('only the keys of a namespace() can be set');
    space.set(keyOf(evaluate(target.key, context)), value);
  }
}
