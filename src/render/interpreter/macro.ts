import { Callable, missing, plain, tuple, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { captureValue, innerContext, type Context } from './context.ts';
import { within } from './within.ts';
import { deeper } from '../runtime/limits.ts';
import { freeNames } from '../syntax/references.ts';
import type { Expression, ExpressionOf } from '../syntax/tree.ts';

export function defineMacro(
  { name, params, body }: ExpressionOf<'macro'>,
  outer: Context,
  evaluate: (node: Expression, context: Context) => Datum,
): Datum {
  const uses = (special: string): boolean => freeNames(body).some((reference) => reference.name === special);
  return new Callable(({ positional, named }) => {
    const context = innerContext(outer);
    const rest = new Map(named);
    const take = (key: string): Datum | undefined => {
      const given = rest.get(key);
      rest.delete(key);
      return given;
    };
    const given = params.map((param, index) => (index < positional.length ? positional[index] : take(param.name)));
    if (name !== 'caller')
      context.names.set('caller', take('caller') ?? missing(`${name}() was not used in {% call %}`));
    if (positional.length > params.length && !uses('varargs'))
      fail(`${name}() takes at most ${params.length} arguments`);
    if (rest.size > 0 && !uses('kwargs')) fail(`${name}() has no argument "${[...rest.keys()][0]}", or got it twice`);
    context.names.set('varargs', tuple(positional.slice(params.length).map(plain)));
    context.names.set('kwargs', rest);
    return deeper(() =>
      within(outer.origin, () => {
        params.forEach((param, index) => {
          let value = given[index];
          if (value === undefined && param.fallback) value = evaluate(param.fallback, context);
          context.names.set(
            param.name,
            value === undefined ? missing(`${name}() was given no "${param.name}"`) : value,
          );
        });
        return captureValue(body, context);
      }),
    );
  });
}
