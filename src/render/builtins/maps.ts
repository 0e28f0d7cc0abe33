import { member } from '../runtime/access.ts';
import {
  defined,
  dictOf,
  isDict,
  isList,
  itemsOf,
  own,
  truthy,
  tuple,
  type Datum,
  type Dict,
  type List,
} from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { keyOf, textOf } from '../runtime/print.ts';
import { takes, takesMany, type Builtins } from './builtin.ts';
import { among, folded, sorted } from './lists.ts';

type ListMerge = (older: List, newer: List) => List;

const LIST_MERGES = new Map<string, ListMerge>([
  ['replace', (_, newer) => newer],
  ['keep', (older) => older],
  ['append', (older, newer) => [...older, ...newer]],
  ['prepend', (older, newer) => [...newer, ...older]],
  ['append_rp', (older, newer) => [...among(older, newer, false), ...newer]],
  ['prepend_rp', (older, newer) => [...newer, ...among(older, newer, false)]],
]);

export const mapFilters: Builtins = {
  items: takes('', (input) => [...dictOf(input)].map((pair) => tuple(pair))),
  dictsort: takes('case_sensitive? by? reverse?', (input, exact = false, by = 'key', reverse = false) => {
    if (by !== 'key' && by !== 'value') fail('dictsort sorts by "key" or by "value"');
    return sorted([...dictOf(input)], (pair) => folded(pair[by === 'key' ? 0 : 1], exact), truthy(reverse)).map(
      (pair) => tuple(pair),
    );
  }),
  dict2items: takes('key_name? value_name?', (input, keyName = 'key', valueName = 'value') =>
    own(
      [...dictOf(input)].map(([key, value]) =>
        new Map<string, Datum>().set(keyOf(keyName), key).set(keyOf(valueName), value),
      ),
    ),
  ),
  items2dict: takes('key_name? value_name?', (input, keyName = 'key', valueName = 'value') =>
    own(
      new Map(
        itemsOf(input).map((item) => [
          keyOf(member(item, keyName, 'an item')),
          defined(member(item, valueName, 'an item')),
        ]),
      ),
    ),
  ),
  combine: takesMany('recursive? list_merge?', (input, others, recursive = false, lists = 'replace') => {
    const mergeLists =
      LIST_MERGES.get(textOf(lists)) ?? fail(`list_merge is one of ${[...LIST_MERGES.keys()].join(', ')}`);
    const maps = [input, ...others].flatMap((each) => (isList(each) ? each : [each])).map(dictOf);
    return own(maps.reduce<Dict>((older, newer) => merge(older, newer, truthy(recursive), mergeLists), new Map()));
  }),
  extract: takes('container morekeys?', (key, container, more = []) =>
    [key, ...(isList(more) ? more : [more])].reduce<Datum>((target, step) => member(target, step), container),
  ),
};

function merge(older: Dict, newer: Dict, recursive: boolean, mergeLists: ListMerge): Dict {
  const merged = new Map(dictOf(older));
  for (const [key, value] of dictOf(newer)) {
    const before = merged.get(key);
    if (recursive && isDict(before) && isDict(value)) merged.set(key, merge(before, value, recursive, mergeLists));
    else merged.set(key, isList(before) && isList(value) ? mergeLists(before, value) : value);
  }
  return merged;
}
