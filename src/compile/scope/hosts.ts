import { specError } from '../../model/problem.ts';
import { fromJson, LazyMap, type Json, type Value, type ValueMap } from '../../spec/value.ts';
import type { Facts } from '../../model/facts.ts';
import type { HostView } from '../play.ts';
import { OMIT } from './omit.ts';
import { useResult } from './results.ts';
import type { Binding, Compilation, Scope } from './scope.ts';
import { UNKNOWN } from './trace.ts';

export const globalNames = ['facts', 'host', 'groups', 'omit'];
export const hostFields = ['name', 'address', 'port', 'user', 'groups', 'vars'];

/** A host as a value. Reading all of it would ask for its facts, so checks use `plain`. */
export class HostMap extends LazyMap {
  plain: ValueMap = new Map();
}

/** The names that every template sees, as `view` sees them. `varsOf` evaluates a host's inventory values. */
export function globalScope(view: HostView | undefined, run: Compilation, varsOf: (view: HostView) => ValueMap): Scope {
  const known = (): HostView => {
    if (!view) throw UNKNOWN;
    return view;
  };
  const lazy = (name: string, read: () => Value): [string, Binding] => [
    name,
    { read: run.tracer.memo(name, undefined, read) },
  ];
  const bindings = new Map([
    lazy('omit', () => OMIT),
    lazy('facts', () => factsOf(view, run)),
    lazy('host', () => hostValue(known(), hostFields, run, varsOf)),
    lazy('groups', () => groupsValue(run, varsOf)),
  ]);
  return { run, find: (name) => bindings.get(name) };
}

function groupsValue(run: Compilation, varsOf: (view: HostView) => ValueMap): Value {
  const { groups, host } = run.context;
  if (!groups && !host) throw UNKNOWN;
  const lists = new Map<string, Value>();
  return new LazyMap(groups?.keys() ?? [], (name) => {
    run.tracer.merge({ groups: new Set([name]) });
    const fields = [...hostFields, 'facts', 'results'];
    const list = lists.get(name) ?? (groups?.get(name) ?? []).map((view) => hostValue(view, fields, run, varsOf));
    lists.set(name, list);
    return list;
  });
}

function hostValue(
  view: HostView,
  fields: readonly string[],
  run: Compilation,
  varsOf: (view: HostView) => ValueMap,
): Value {
  const { name, address, port, user, groups } = view;
  const plain = new Map(Object.entries({ name, address, port, user, groups }));
  const host = new HostMap(fields, (field) => {
    if (view.locked && ['address', 'port', 'user', 'vars'].includes(field)) throw view.locked;
    if (field === 'vars') return varsOf(view);
    if (field === 'results') {
      run.resultsWanted.add(name);
      return resultsOf(view, run);
    }
    if (field !== 'facts') return plain.get(field) ?? null;
    run.mentionsFacts = true;
    return factsOf(view, run);
  });
  host.plain = plain;
  return host;
}

function factsOf(view: HostView | undefined, run: Compilation): Value {
  const { host, connected } = run.context;
  const own = view?.name === host?.name;
  const facts = own ? (host?.facts ?? view?.facts) : view?.facts;
  run.usesFacts = run.tracer.current.fromHost = true;
  if (view && !own) run.factsWanted.add(view.name);
  if (facts) return lazyFacts(facts);
  if (!connected || !view) throw UNKNOWN;
  throw specError('missing-facts', `the facts of ${view.name} are needed, but that host was not reached`);
}

/** Reads each fact only when a template does: a bundle watches which are read, and verifies those. */
function lazyFacts(facts: Facts): ValueMap {
  const lazy = (object: Readonly<Record<string, Json>>): ValueMap =>
    new LazyMap(Object.keys(object), (key) =>
      object === facts && key === 'os' ? lazy(facts.os) : fromJson(object[key] ?? null),
    );
  return lazy(facts);
}

export function resultsOf(view: HostView | undefined, run: Compilation): ValueMap {
  run.usesFacts = run.tracer.current.fromHost = true;
  if (!run.context.connected) throw UNKNOWN;
  return new LazyMap(view?.results?.keys() ?? [], (name) => {
    const result = view?.results?.get(name);
    return result ? useResult(result, run) : null;
  });
}
