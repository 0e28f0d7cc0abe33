import { didYouMean } from '../../spec/suggest.ts';
import { LazyMap } from '../../spec/value.ts';
import { equal } from '../runtime/compare.ts';
import {
  Callable,
  defined,
  dictOf,
  isDict,
  isList,
  isOwned,
  itemsOf,
  kindOf,
  own,
  tuple,
  Undefined,
  type Datum,
} from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { allowItems } from '../runtime/limits.ts';
import { wholeOf } from '../runtime/numbers.ts';
import { keyOf } from '../runtime/print.ts';
import { table, takes, type Builtin } from './builtin.ts';
import { entriesOf } from './functions.ts';
import { stringMethods } from './strings.ts';

export function findMethod(target: Datum, name: string): Builtin {
  const known = isDict(target) ? dictMethods : isList(target) ? listMethods : textMethods;
  const method = target === null ? undefined : known.get(name);
  // What was imported, and `loop`, hold macros under keys.
  const held = isDict(target) && (!method || !(target instanceof LazyMap)) ? target.get(name) : undefined;
  if (held instanceof Callable) return (_, args) => held.call(args);
  return method ?? fail(`${kindOf(target)} has no method ${name}()`, didYouMean(name, known.keys()));
}

const textMethods = table(stringMethods);

const listMethods = table({
  index: takes('value', (list, value) => indexIn(list, value)),
  count: takes('value', (list, value) => itemsOf(list).filter((item) => equal(item, value)).length),
  copy: takes('', (list) => own([...itemsOf(list)])),
  append: takes('value', (list, value) => nothing(changeable<Datum[]>(list).push(value))),
  extend: takes('items', (list, items) => {
    allowItems(itemsOf(list).length + itemsOf(items).length);
    return nothing([...itemsOf(items)].map((item) => changeable<Datum[]>(list).push(item)));
  }),
  insert: takes('index value', (list, index, value) =>
    nothing(changeable<Datum[]>(list).splice(wholeOf(index), 0, value)),
  ),
  remove: takes('value', (list, value) => nothing(changeable<Datum[]>(list).splice(indexIn(list, value), 1))),
  pop: takes('index?', (list, index = -1) => {
    if (itemsOf(list).at(wholeOf(index)) === undefined) fail('pop() found no such item');
    return changeable<Datum[]>(list).splice(wholeOf(index), 1)[0] ?? null;
  }),
});

const dictMethods = table({
  keys: takes('', (dict) => [...dictOf(dict).keys()]),
  values: takes('', (dict) => [...dictOf(dict).values()]),
  items: takes('', (dict) => [...dictOf(dict)].map((pair) => tuple(pair))),
  get: takes('key default?', (dict, key, otherwise = null) => {
    const found = isDict(dict) && key !== null ? dict.get(keyOf(key)) : undefined;
    return found === undefined ? otherwise : found;
  }),
  copy: takes('', (dict) => own(new Map(dictOf(dict)))),
  update: (dict, args) =>
    nothing(entriesOf(args).map(([key, value]) => changeable<Map<string, Datum>>(defined(dict)).set(key, value))),
  setdefault: takes('key default?', (dict, key, value = null) => {
    const map = changeable<Map<string, Datum>>(dict);
    if (!map.has(keyOf(key))) map.set(keyOf(key), value);
    return map.get(keyOf(key)) ?? null;
  }),
  pop: takes('key default?', (dict, key, otherwise?) => {
    const map = changeable<Map<string, Datum>>(dict);
    const found = map.has(keyOf(key)) ? map.get(keyOf(key)) : otherwise;
    map.delete(keyOf(key));
    return found === undefined ? fail('pop() found no such key') : found;
  }),
});

/** Variables are shared between steps and hosts, so Jinja text may change only what it made. */
function changeable<T extends Datum[] | Map<string, Datum>>(target: Datum): T {
  if ((isList(target) || isDict(target)) && isOwned(target)) return target as T;
  return fail('a template cannot change a variable', 'Change a copy: {% set mine = name.copy() %}');
}

function indexIn(list: Datum, value: Datum): number {
  const index = itemsOf(list).findIndex((item) => equal(item, value));
  return index === -1 ? fail('the value is not in the list') : index;
}

/** Python gives None here, which Ansible prints as nothing: `{{ list.append(x) }}` is a common idiom. */
function nothing(_result: unknown): Datum {
  return new Undefined();
}
