import { didYouMean } from '../../spec/suggest.ts';
import { attributeOf } from '../runtime/access.ts';
import { itemsOf, own, plain, sized, truthy, Undefined, type Args, type Datum } from '../runtime/datum.ts';
import { InnerError } from '../runtime/error.ts';
import { textOf } from '../runtime/print.ts';
import { noteMade } from '../runtime/watcher.ts';
import { addressFilters } from './addresses.ts';
import { table, type Builtin } from './builtin.ts';
import { combiningFilters } from './combinations.ts';
import { dataFilters } from './data.ts';
import { queryFilters } from './json-query.ts';
import { listFilters } from './lists.ts';
import { mapFilters } from './maps.ts';
import { passwordFilters } from './passwords.ts';
import { pathFilters } from './paths.ts';
import { prettyFilters } from './pretty.ts';
import { randomFilters } from './random.ts';
import { regexFilters } from './regex.ts';
import { scalarFilters } from './scalars.ts';
import { valueTests } from './tests.ts';
import { textFilters } from './text.ts';
import { dialect } from '../runtime/surroundings.ts';

export const filters = table(
  scalarFilters,
  textFilters,
  regexFilters,
  pathFilters,
  listFilters,
  mapFilters,
  dataFilters,
  combiningFilters,
  addressFilters,
  queryFilters,
  passwordFilters,
  randomFilters,
  prettyFilters,
  {
    map: mapItems,
    select: picking(true, false),
    reject: picking(false, false),
    selectattr: picking(true, true),
    rejectattr: picking(false, true),
  },
);
export const tests = table(valueTests);

const PICKING_FROM_MAPS = new Set(['join', 'format', 'sum', 'length', 'count']);
const SEEING_UNDEFINED = new Set(['default', 'd', 'mandatory']);
const TYPE_TESTS = new Set('none boolean true false number integer float string mapping sequence sameas'.split(' '));
const UNSTABLE =
  'A template gives the same text on every run. Make such a value in a step with "rerun: never", and register it.';
const ADVICE: ReadonlyMap<string, string> = new Map([
  ['strftime', UNSTABLE],
  ...['changed', 'skipped'].map((name): [string, string] => [
    name,
    'A step reruns after a change above it, or in a task that it watches.',
  ]),
  ...['failed', 'succeeded', 'success'].map((name): [string, string] => [name, "Compare the result's exit_code."]),
]);

export function applyFilter(name: string, input: Datum, args: Args): Datum {
  // In Ansible, `missing | lower | default('')` gives the default.
  if (isMissingInDialect(input) && !SEEING_UNDEFINED.has(shortName(name))) return input;
  const output = sized(find(filters, 'filter', name)(input, args));
  // `map` makes nothing itself, and the filter that it calls is noted for each item.
  if (shortName(name) === 'map') return output;
  return noteMade([input, args.positional, args.named], output, PICKING_FROM_MAPS.has(shortName(name)));
}

export function applyTest(name: string, input: Datum, args: Args): boolean {
  if (isMissingInDialect(input) && TYPE_TESTS.has(shortName(name))) return false;
  return truthy(find(tests, 'test', name)(input, args));
}

/** Gives the short name of a filter that exists. */
export function checkFilter(name: string, offset: number): string {
  find(filters, 'filter', name, offset);
  return shortName(name);
}

export function checkTest(name: string, offset: number): string {
  find(tests, 'test', name, offset);
  return shortName(name);
}

function isMissingInDialect(input: Datum): boolean {
  return input instanceof Undefined && input.error !== undefined && dialect() !== undefined;
}

function shortName(name: string): string {
  return name.includes('.') ? name.replace(/^(?:ansible\.(?:builtin|utils|netcommon)|community\.general)\./, '') : name;
}

function find(known: ReadonlyMap<string, Builtin>, noun: string, name: string, offset?: number): Builtin {
  const found = known.get(shortName(name));
  if (found) return found;
  const other =
    noun === 'filter'
      ? tests.has(name) && `It is a test: write "is ${name}".`
      : filters.has(name) && `It is a filter: write "| ${name}".`;
  const suggestion = ADVICE.get(name) ?? (other || didYouMean(name, known.keys()));
  throw new InnerError(`unknown ${noun} "${name}"`, { rule: 'unknown-filter', offset, suggestion });
}

function mapItems(input: Datum, { positional: [name, ...positional], named }: Args): Datum {
  const items = itemsOf(input);
  if (name !== undefined)
    return own(items.map((item) => plain(applyFilter(textOf(name), item, { positional, named }))));
  const [attribute, fallback] = [named.get('attribute'), named.get('default')];
  if (attribute === undefined) throw new InnerError("map needs a filter's name, or attribute=");
  const values = items.map((item) => attributeOf(item, attribute));
  return own(values.map((value) => (value instanceof Undefined && fallback !== undefined ? fallback : value)));
}

function picking(wanted: boolean, byAttribute: boolean): Builtin {
  return (input, { positional: all, named }) => {
    const attribute = byAttribute ? all[0] : null;
    if (attribute === undefined) throw new InnerError('the name of the attribute is missing');
    const [test, ...positional] = all.slice(Number(byAttribute));
    const holds = (value: Datum): boolean =>
      test === undefined ? truthy(value) : applyTest(textOf(test), value, { positional, named });
    return own(itemsOf(input).filter((item) => holds(byAttribute ? attributeOf(item, attribute) : item) === wanted));
  };
}
