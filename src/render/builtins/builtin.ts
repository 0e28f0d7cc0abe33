import { didYouMean } from '../../spec/suggest.ts';
import { defined, type Args, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';

/** A filter, test or method. */
export type Builtin = (input: Datum, args: Args) => Datum;
export type Builtins = Readonly<Record<string, Builtin>>;
type Body = (input: Datum, ...args: Datum[]) => Datum;

/** Binds arguments by position or name. In `'old new count?'`, the last may be left out, so `body` gives it a default. */
export function takes(signature: string, body: Body): Builtin {
  return takesUndefined(signature, (input, ...args) =>
    body(defined(input), ...args.map((arg) => (arg === undefined ? arg : defined(arg)))),
  );
}

export function takesUndefined(signature: string, body: Body): Builtin {
  const params = signature.split(' ').filter(Boolean);
  const names = params.map((param) => param.replace('?', ''));
  return (input, { positional, named }) => {
    if (positional.length > names.length) fail(`too many arguments: expected (${names.join(', ')})`);
    const args = [...positional];
    for (const [name, value] of named) {
      const index = names.indexOf(name);
      if (index === -1) fail(`unknown argument "${name}": expected (${names.join(', ')})`, didYouMean(name, names));
      if (index < positional.length) fail(`the argument "${name}" is given twice`);
      args[index] = value;
    }
    const lacking = params.find((param, index) => !param.endsWith('?') && args[index] === undefined);
    return lacking === undefined ? body(input, ...args) : fail(`the argument "${lacking}" is missing`);
  };
}

/** For any number of positional arguments, which come as one list; `signature` has the named ones. */
export function takesMany(signature: string, body: (input: Datum, items: Datum[], ...args: Datum[]) => Datum): Builtin {
  return (input, { positional, named }) =>
    takes(signature, (value, ...args) => body(value, positional.map(defined), ...args))(input, {
      positional: [],
      named,
    });
}

/** A Map, so that a name such as `constructor` finds nothing. */
export function table(...groups: readonly Builtins[]): ReadonlyMap<string, Builtin> {
  return new Map(groups.flatMap((group) => Object.entries(group)));
}
