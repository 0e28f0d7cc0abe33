import { bare, isDict, isList, own, type Datum } from '../runtime/datum.ts';
import { fail, InnerError } from '../runtime/error.ts';
import { library } from '../runtime/library.ts';
import { spend } from '../runtime/limits.ts';
import { textOf } from '../runtime/print.ts';
import { takes, type Builtins } from './builtin.ts';
import { keysOf } from './json.ts';

export const queryFilters: Builtins = {
  json_query: takes('expr', (input, query) => {
    const { search } = library('jmespath') as { search: (data: unknown, query: string) => unknown };
    const originals = new Map<unknown, Datum>();
    const data = plainData(input, originals);
    try {
      return datumOf(search(data, textOf(query)), originals);
    } catch (error) {
      if (error instanceof InnerError || error instanceof RangeError || !(error instanceof Error)) throw error;
      return fail(`the JMESPath query failed: ${error.message}`);
    }
  }),
};

function plainData(datum: Datum, originals: Map<unknown, Datum>): unknown {
  spend();
  const value = bare(datum);
  if (!isList(value) && !isDict(value)) return typeof value === 'object' ? null : value;
  const data = isList(value)
    ? value.map((item) => plainData(item, originals))
    : Object.fromEntries(keysOf(value, false).map((key) => [key, plainData(value.get(key) ?? null, originals)]));
  originals.set(data, value);
  return data;
}

/** A list or map that was picked whole keeps its order and spellings. Nothing of JavaScript gets through. */
function datumOf(data: unknown, originals: ReadonlyMap<unknown, Datum>): Datum {
  spend();
  if (typeof data === 'string' || typeof data === 'boolean') return data;
  if (typeof data === 'number') return Number.isFinite(data) ? data : null;
  if (data === null || typeof data !== 'object') return null;
  const original = originals.get(data);
  if (original !== undefined) return original;
  if (Array.isArray(data)) return own(data.map((item) => datumOf(item, originals)));
  return own(new Map(Object.entries(data).map(([key, item]) => [key, datumOf(item, originals)])));
}
