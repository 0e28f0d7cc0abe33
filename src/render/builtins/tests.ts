import { Spelled } from '../../spec/value.ts';
import { comparisons, contains, type Comparison } from '../runtime/compare.ts';
import { bare, isDict, isList, itemsOf, truthy, Undefined, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { isFloat, isNumeric, numberOf } from '../runtime/numbers.ts';
import { textOf } from '../runtime/print.ts';
import { takes, takesUndefined, type Builtin, type Builtins } from './builtin.ts';
import { among } from './lists.ts';
import { parseNetwork, type Network } from './network.ts';
import { findAll } from './regex.ts';
import { onText, stringMethods } from './strings.ts';

const COMPARISON_NAMES: readonly (readonly [Comparison, ...string[]])[] = [
  ['==', 'eq', 'equalto'],
  ['!=', 'ne'],
  ['<', 'lt', 'lessthan'],
  ['<=', 'le'],
  ['>', 'gt', 'greaterthan'],
  ['>=', 'ge'],
];
const compareBy = new Map(
  COMPARISON_NAMES.flatMap((names) => names.map((name) => [name, comparisons[names[0]]] as const)),
);

const is = (holds: (value: Datum) => boolean): Builtin => takes('', holds);
const iterable = is((value) => typeof value === 'string' || isList(value) || isDict(value));
const search = (anchored: boolean): Builtin =>
  onText('pattern ignorecase? multiline?', (text, pattern, fold = false, multiline = false) => {
    const [found] = findAll(text, pattern, fold, multiline);
    return found !== undefined && (!anchored || found.index === 0);
  });
const address = (holds: (net: Network) => boolean): Builtin =>
  is((value) => {
    const net = typeof value === 'string' && /[.:]/.test(value) ? parseNetwork(value) : undefined;
    return net !== undefined && net.address === net.first && holds(net);
  });
const subset = takes('other', (value, other) => among(itemsOf(value), itemsOf(other), false).length === 0);
const superset = takes('other', (value, other) => among(itemsOf(other), itemsOf(value), false).length === 0);
const version = onText(
  'version operator? strict? version_type?',
  (text, other, operator = 'eq', _strict = false, type = 'loose') => {
    const name = textOf(operator).replace(/^=$/, '==').replace('<>', '!=');
    const compare = compareBy.get(name) ?? fail(`"${name}" is not a comparison`, 'Use one of <, <=, ==, !=, >=, >.');
    if (type === 'semver' || type === 'semantic') return compare(semanticOrder(text, textOf(other)), 0);
    if (type !== 'loose' && type !== 'strict') fail('version_type is loose, strict or semver');
    return compare(versionOrder(text, textOf(other)), 0);
  },
);

export const valueTests: Builtins = {
  ...Object.fromEntries([...compareBy].map(([name, compare]) => [name, takes('other', compare)])),
  defined: takesUndefined('', (value) => !(value instanceof Undefined)),
  undefined: takesUndefined('', (value) => value instanceof Undefined),
  none: is((value) => value === null),
  boolean: is((value) => typeof bare(value) === 'boolean'),
  true: is((value) => bare(value) === true),
  false: is((value) => bare(value) === false),
  truthy: is(truthy),
  falsy: is((value) => !truthy(value)),
  number: is(isNumeric),
  integer: is((value) => typeof bare(value) === 'number' && !isFloat(value)),
  float: is(isFloat),
  string: is((value) => typeof value === 'string'),
  mapping: is(isDict),
  iterable,
  sequence: iterable,
  lower: stringMethods.islower,
  upper: stringMethods.isupper,
  even: is((value) => numberOf(value) % 2 === 0),
  odd: is((value) => Math.abs(numberOf(value) % 2) === 1),
  divisibleby: takes(
    'num',
    (value, divisor) => numberOf(value) % (numberOf(divisor) || fail('division by zero')) === 0,
  ),
  sameas: takes('other', (value, other) => (value instanceof Spelled ? value.value : value) === bare(other)),
  in: takes('seq', (value, container) => contains(container, value)),
  contains: takes('value', contains),
  subset,
  issubset: subset,
  superset,
  issuperset: superset,
  any: is((value) => itemsOf(value).some(truthy)),
  all: is((value) => itemsOf(value).every(truthy)),
  abs: onText('', (path) => path.startsWith('/')),
  ip: address(() => true),
  ip_address: address((net) => !net.hasPrefix),
  ipv4: address((net) => net.bits === 32),
  ipv6: address((net) => net.bits === 128),
  ipv4_address: address((net) => net.bits === 32 && !net.hasPrefix),
  ipv6_address: address((net) => net.bits === 128 && !net.hasPrefix),
  match: search(true),
  search: search(false),
  regex: search(false),
  version,
  version_compare: version,
};

/** Runs of digits compare as numbers, and come before words. */
function versionOrder(left: string, right: string): number {
  if (left === '' || right === '') fail('a version cannot be empty');
  const parts = (text: string): string[] => text.match(/\d+|[a-z]+|[^\da-z.]+/g) ?? [];
  return partsOrder(parts(left), parts(right));
}

function semanticOrder(left: string, right: string): number {
  const parse = (text: string): (string | undefined)[] =>
    /^(\d+\.\d+\.\d+)(?:-([\w.-]+))?(?:\+[\w.-]+)?$/.exec(text)?.slice(1) ??
    fail('expected a semantic version, such as 1.2.3-rc.1');
  const [[leftCore = '', leftTag], [rightCore = '', rightTag]] = [parse(left), parse(right)];
  const tags =
    leftTag && rightTag ? partsOrder(leftTag.split('.'), rightTag.split('.')) : Number(!leftTag) - Number(!rightTag);
  return versionOrder(leftCore, rightCore) || tags;
}

function partsOrder(left: readonly string[], right: readonly string[]): number {
  for (const [index, mine] of left.entries()) {
    const theirs = right[index];
    if (theirs === undefined) break;
    const [numeric, otherNumeric] = [/^\d+$/.test(mine), /^\d+$/.test(theirs)];
    if (numeric !== otherNumeric) return numeric ? -1 : 1;
    const difference = numeric ? Number(mine) - Number(theirs) : mine < theirs ? -1 : Number(mine > theirs);
    if (difference !== 0) return difference;
  }
  return left.length - right.length;
}
