import { SpecError } from '../../model/problem.ts';
import { LazyMap, type ValueMap } from '../../spec/value.ts';
import { attributeOf } from '../runtime/access.ts';
import { defined, dictOf, isDict, isList, itemsOf, own, toValue, truthy, tuple, Undefined } from '../runtime/datum.ts';
import type { Args, Datum, Dict, List } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { percentFormat } from '../runtime/format.ts';
import { allowItems } from '../runtime/limits.ts';
import { joined, textOf } from '../runtime/print.ts';
import { surroundings } from '../runtime/surroundings.ts';
import { noteMade } from '../runtime/watcher.ts';
import { listFilters } from './lists.ts';

const NO_SUCH = 'For the output of a program, declare a parameter with "from: {command: TEXT}".';

const oneLevel = (terms: List): List => terms.flatMap((term) => (isList(term) ? term : [term]));
const allLevels = (terms: List): List => terms.flatMap((term) => (isList(term) ? allLevels(term) : [term]));
const rowsBy =
  (filter: string) =>
  ([first = [], ...positional]: List): List =>
    itemsOf(listFilters[filter]?.(first, { positional, named: new Map() }) ?? []).map((row) => oneLevel(itemsOf(row)));

/** The lookups that only compute. */
const computing = new Map<string, (terms: List, options: Dict) => List>(
  Object.entries({
    list: (terms: List) => terms,
    items: oneLevel,
    flattened: (terms: List) => allLevels(terms).filter((item) => item !== null && item !== 'None' && item !== 'null'),
    indexed_items: (terms: List) => oneLevel(terms).map((item, index) => tuple([index, item])),
    dict: (terms: List) =>
      terms.flatMap((term) =>
        [...dictOf(term)].map(([key, value]) => new Map<string, Datum>().set('key', key).set('value', value)),
      ),
    nested,
    cartesian: rowsBy('product'),
    together: rowsBy('zip_longest'),
    subelements,
    sequence: (terms: List, options: Dict) =>
      (terms.length > 0 ? terms : ['']).flatMap((term) => sequence(textOf(term), options)),
  }),
);

/** Ansible's `lookup()`, or with `wantsList` its `query()`. */
export function lookup({ positional: [plugin, ...given], named }: Args, wantsList: boolean): Datum {
  const name = textOf(plugin ?? fail('the name of the lookup is missing')).replace(
    /^(?:ansible\.builtin|community\.general)\./,
    '',
  );
  const options = new Map([...named].filter(([key]) => key !== 'wantlist' && key !== 'errors'));
  const asList = wantsList || truthy(named.get('wantlist') ?? false);
  const found = attempt(name, given.map(defined).map(withoutTuples), options, textOf(named.get('errors') ?? 'strict'));
  if (found instanceof Undefined) return found;
  if (!found) return asList ? [] : null;
  if (asList || found.length === 0) return own([...found]);
  if (found.every((item) => typeof item === 'string')) return noteMade([found], joined(found, ','));
  return found.length === 1 ? (found[0] ?? null) : own([...found]);
}

function attempt(name: string, terms: List, options: Dict, errors: string): List | Undefined | undefined {
  const computed = computing.get(name)?.(terms, options);
  if (computed) return noteMade([terms, options], computed);
  try {
    const found = surroundings().runLookup?.(name, terms.map(toValue), toValue(options) as ValueMap);
    return found ?? fail(`there is no lookup "${name}"`, NO_SUCH);
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    if (errors !== 'strict' && error.problems.every(({ rule }) => rule === 'missing-file')) return undefined;
    return Undefined.after(error);
  }
}

/** Ansible flattens a row by one level each time that it grows, and once more at the end. */
function nested([first = [], ...others]: List): List {
  const grown = others.reduce<List>((rows, other) => rowsBy('product')([rows, other]), itemsOf(first));
  return grown.map((row) => oneLevel(isList(row) ? row : [row]));
}

function withoutTuples(term: Datum): Datum {
  if (isList(term)) return term.map(withoutTuples);
  const isPlainMap = isDict(term) && !(term instanceof LazyMap);
  return isPlainMap ? new Map([...term].map(([key, item]) => [key, withoutTuples(item)])) : term;
}

function subelements([parents = [], path = '', flags = new Map()]: List): List {
  const skips = truthy(dictOf(flags).get('skip_missing') ?? false);
  const last = textOf(path);
  return (isDict(parents) ? [...parents.values()] : itemsOf(parents)).flatMap((parent) => {
    const children = attributeOf(parent, path);
    if (children instanceof Undefined && skips) return [];
    // Ansible takes the list out of its parent.
    const rest = new Map([...dictOf(parent)].filter(([key]) => key !== last));
    return itemsOf(children).map((child) => [rest, child]);
  });
}

function sequence(term: string, options: Dict): List {
  const short = /^(?:(\d+)-)?(\d+)(?:\/(\d+))?(?::(.+))?$/.exec(term);
  const written = short
    ? ['start', 'end', 'stride', 'format'].map((key, index) => [key, short[index + 1]])
    : (term.match(/\S+/g) ?? []).map((word) => word.split(/=(.*)/));
  const settings = new Map([...options].map(([key, value]) => [key, textOf(value)]));
  for (const [key = '', value] of written) {
    if (!['start', 'end', 'count', 'stride', 'format'].includes(key)) fail(`a sequence has no "${key}"`);
    if (value !== undefined) settings.set(key, value);
  }
  const number = (key: string): number => {
    const text = settings.get(key) ?? '1';
    return /^-?(?:0|[1-9]\d*)$|^0x[\da-f]+$/i.test(text)
      ? Number(text)
      : fail(`the ${key} of a sequence is a whole number`);
  };
  if (settings.has('end') === settings.has('count')) fail('a sequence needs either "end" or "count"');
  const [start, stride] = [number('start'), number('stride')];
  const length = settings.has('count') ? number('count') : Math.floor((number('end') - start) / stride) + 1;
  if (stride === 0 || length < Number(settings.has('end'))) fail('the stride of the sequence does not lead to its end');
  allowItems(length);
  return Array.from({ length }, (_, index) => percentFormat(settings.get('format') ?? '%d', start + index * stride));
}
