import { defined, isDict, isList, isTuple, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { spend } from '../runtime/limits.ts';
import { joined, repr } from '../runtime/print.ts';
import { dialect } from '../runtime/surroundings.ts';
import { takes, type Builtins } from './builtin.ts';
import { keysOf } from './json.ts';

const WIDTH = 80;

export const prettyFilters: Builtins = {
  pprint: takes('', (input) => pretty(inOrder(input), 0, 0)),
};

function inOrder(datum: Datum): Datum {
  spend();
  const value = defined(datum);
  if (!isDict(value)) return isList(value) && !isTuple(value) ? value.map(inOrder) : value;
  return new Map(
    keysOf(value, dialect()?.sortsPrettyMaps ?? true).map((key) => [key, inOrder(value.get(key) ?? null)]),
  );
}

/** As Python's `pprint` lays it out. `after` counts the characters that follow on the last line. */
function pretty(value: Datum, column: number, after: number): string {
  const line = repr(value);
  if (line.length <= WIDTH - column - after) return line;
  if (typeof value === 'string' && /\s./s.test(value)) fail('pprint cannot fold long text', 'Use to_nice_json.');
  if (!isList(value) && !isDict(value)) return line;
  const entries = isList(value)
    ? value.map((item) => ['', item] as const)
    : [...value].map(([key, item]) => [`${repr(key)}: `, item] as const);
  const lines = entries.map(
    ([lead, item], index) =>
      lead + pretty(item, column + 1 + lead.length, index === entries.length - 1 ? after + 1 : 1),
  );
  return line.charAt(0) + joined(lines, `,\n${' '.repeat(column + 1)}`) + line.slice(-1);
}
