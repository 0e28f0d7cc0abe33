import { didYouMean } from '../../spec/suggest.ts';
import { Callable, defined, isDict, itemsOf, Namespace, own, type Args, type Datum } from '../runtime/datum.ts';
import { fail, InnerError } from '../runtime/error.ts';
import { allowItems } from '../runtime/limits.ts';
import { wholeOf } from '../runtime/numbers.ts';
import { keyOf } from '../runtime/print.ts';
import { dialect } from '../runtime/surroundings.ts';
import { lookup } from './lookups.ts';

type Function = (args: Args) => Datum;

const functions = new Map<string, Function>([
  ['range', range],
  ['dict', (args) => own(new Map(entriesOf(args)))],
  ['namespace', (args) => new Namespace(entriesOf(args))],
  ['joiner', joiner],
]);

/** Only a dialect has these. */
export const lookupFunctions = new Map<string, Function>([
  ['lookup', (args) => lookup(args, false)],
  ['query', (args) => lookup(args, true)],
  ['q', (args) => lookup(args, true)],
]);

export const LOOKUP_ADVICE =
  'Declare a parameter with "from: {env: NAME}", "from: {file: PATH}" or "from: {command: TEXT}", or write "dialect: ansible".';
const FUNCTION_ADVICE = new Map([
  ['lookup', LOOKUP_ADVICE],
  ['query', LOOKUP_ADVICE],
  ['q', LOOKUP_ADVICE],
  ['now', 'A template gives the same text on every run. Read the time with a probe.'],
]);
const NAME_ADVICE = new Map([
  ['inventory_hostname', 'Write host.name.'],
  ['ansible_host', 'Write host.address.'],
  ['group_names', 'Write host.groups.'],
  ['hostvars', 'Write host.vars; other hosts are in groups.NAME, each with its vars and facts.'],
  ['omit', 'There is no omit: give the field its default, or write two steps with "when".'],
  ['ansible_managed', 'Define it in vars.'],
]);

export function findFunction(name: string, offset: number): Function {
  const found = functions.get(name) ?? (dialect() && lookupFunctions.get(name));
  if (found) return found;
  const suggestion = FUNCTION_ADVICE.get(name) ?? didYouMean(name, functions.keys());
  throw new InnerError(`there is no function or macro ${name}()`, { rule: 'unknown-function', offset, suggestion });
}

export function adviceForName(name: string): string | undefined {
  return (
    NAME_ADVICE.get(name) ?? (name.startsWith('ansible_') ? 'Facts are in "facts"; "urk facts" lists them.' : undefined)
  );
}

/** The arguments of `dict()` and `update()`: a map or a list of pairs, and named ones. */
export function entriesOf({ positional, named }: Args): [string, Datum][] {
  const given = positional.map(defined).flatMap((source): [string, Datum][] => {
    if (isDict(source)) return [...source];
    return itemsOf(source).map((pair) => {
      const [key, value, extra] = itemsOf(pair);
      if (key === undefined || value === undefined || extra !== undefined) fail('expected pairs of a key and a value');
      return [keyOf(key), value];
    });
  });
  return [...given, ...[...named].map(([key, value]): [string, Datum] => [key, defined(value)])];
}

function range({ positional, named }: Args): Datum {
  if (positional.length === 0 || positional.length > 3 || named.size > 0) fail('range() takes one to three numbers');
  const [start = 0, end = 0, step = 1] = (positional.length === 1 ? [0, ...positional] : positional).map(wholeOf);
  if (step === 0) fail('the step of a range cannot be zero');
  const length = Math.max(0, Math.ceil((end - start) / step));
  allowItems(length);
  return Array.from({ length }, (_, index) => start + index * step);
}

function joiner({ positional: [separator = ', '] }: Args): Datum {
  let calls = 0;
  return new Callable(() => (calls++ === 0 ? '' : separator));
}
