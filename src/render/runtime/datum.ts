import { SpecError } from '../../model/problem.ts';
import { LazyMap, Spelled, type Value } from '../../spec/value.ts';
import { fail, InnerError } from './error.ts';
import { allowCharacters, allowItems, ITEMS_PER_STEP, spend } from './limits.ts';
import { pythonScalar } from './python-scalars.ts';
import { dialect } from './surroundings.ts';

/** What an expression gives: a value, or one of the things that exist only inside Jinja. */
export type Datum = null | boolean | number | string | Spelled | Undefined | Fragment | Callable | List | Dict;
export type List = readonly Datum[];
export type Dict = ReadonlyMap<string, Datum>;

export interface Args {
  readonly positional: List;
  readonly named: Dict;
}

/** Harmless until it is used. Without an error it is `a if b` with no `else`, which counts as empty text. */
export class Undefined {
  constructor(readonly error?: () => Error) {}

  /** In Ansible, a variable that is made from an undefined one is undefined too. Any other error is thrown on. */
  static after(error: unknown): Undefined {
    const isUndefined = error instanceof SpecError && error.problems.every(({ rule }) => rule === 'undefined-name');
    if (isUndefined && dialect()) return new Undefined(() => error);
    throw error;
  }
}

/** The Jinja text's own characters, or a value printed into it. `encoded` marks JSON. */
export type Piece = string | { readonly value: Datum; readonly offset: number; readonly encoded?: boolean };

/** Text that remembers which parts are code. Any operation on it gives plain text, which is a value again. */
export class Fragment {
  constructor(
    readonly pieces: readonly Piece[],
    readonly text: () => string,
    /** Under a dialect: the value, if nothing else was printed. */
    readonly only?: { readonly value: Datum },
  ) {}
}

export class Callable {
  constructor(readonly call: (args: Args) => Datum) {}
}

export class Namespace extends Map<string, Datum> {}

export const isList = (datum: unknown): datum is List => Array.isArray(datum);
export const isDict = (datum: unknown): datum is Dict => datum instanceof Map;

const tuples = new WeakMap<List, readonly string[]>();
const owned = new WeakSet<List | Dict>();

/** `names` let the items be read as keys too. */
export function tuple(items: List, names: readonly string[] = []): List {
  tuples.set(items, names);
  return items;
}

export const tupleNames = (items: List): readonly string[] => tuples.get(items) ?? [];
export const isTuple = (datum: Datum): boolean => isList(datum) && tuples.has(datum);

/** Marks what Jinja text made itself, and so may change. */
export function own<T extends List | Dict>(made: T): T {
  owned.add(made);
  return made;
}

export const isOwned = (datum: List | Dict): boolean => owned.has(datum);

export function missing(message: string, suggest?: () => string | undefined, offset?: number): Undefined {
  return new Undefined(() => new InnerError(message, { rule: 'undefined-name', offset, suggestion: suggest?.() }));
}

export function plain(datum: Datum): Datum {
  if (datum instanceof Fragment) return datum.text();
  return datum instanceof Spelled && dialect() ? pythonScalar(datum) : datum;
}

export function defined(datum: Datum): Datum {
  if (!(datum instanceof Undefined)) return plain(datum);
  if (datum.error) throw datum.error();
  return '';
}

/** A defined datum without its spelling. */
export function bare(datum: Datum): Datum {
  const value = defined(datum);
  return value instanceof Spelled ? value.value : value;
}

export function truthy(datum: Datum): boolean {
  const value = bare(datum);
  if (isList(value)) return value.length > 0;
  return isDict(value) ? value.size > 0 : Boolean(value);
}

export function kindOf(datum: Datum): string {
  const value = bare(datum);
  if (value === null) return 'null';
  if (isList(value)) return 'a list';
  if (isDict(value)) return 'a map';
  if (value instanceof Callable) return 'a macro';
  return typeof value === 'string' ? 'text' : `a ${typeof value}`;
}

/** What a loop goes over: a map gives its keys, and text its characters. */
export function itemsOf(datum: Datum): List {
  const value = defined(datum);
  if (typeof value === 'string') allowItems(value.length);
  if (typeof value === 'string') return Array.from(value);
  const items = isDict(value) ? [...value.keys()] : value;
  if (!isList(items)) fail(`expected a list, but got ${kindOf(value)}`);
  spend(items.length / ITEMS_PER_STEP);
  return items;
}

export function dictOf(datum: Datum): Dict {
  const value = defined(datum);
  if (!isDict(value)) fail(`expected a map, but got ${kindOf(value)}`);
  spend(value.size);
  return value;
}

/** Accounts for a result whose size was not known beforehand. */
export function sized(datum: Datum): Datum {
  if (typeof datum === 'string') allowCharacters(datum.length);
  if (isList(datum)) allowItems(datum.length);
  return datum;
}

/** Hands a result out of Jinja. From here on no Jinja text may change it. */
export function toValue(datum: Datum): Value {
  spend();
  const value = defined(datum);
  if (value instanceof Callable) fail('a macro is not a value', 'Call it: name()');
  if (value instanceof LazyMap) return value;
  if (isTuple(value) && dialect()?.tuplesAreLists === false) return tuple(itemsOf(value).map(toValue)) as Value;
  if (isList(value)) return value.map(toValue);
  if (isDict(value)) return new Map([...value].map(([key, item]) => [key, toValue(item)]));
  return value as Value;
}
