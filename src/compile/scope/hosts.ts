import { specError } from '../../model/problem.ts';
import { fromJson, isMap, LazyMap, type Json, type Value, type ValueMap } from '../../spec/value.ts';
import type { Facts } from '../../model/facts.ts';
import type { HostView } from './context.ts';
import { isPasswordSetting } from '../../spec/input.ts';
import { OMIT } from './omit.ts';
import { useResult } from './results.ts';
import type { Binding, Compilation, Scope } from './scope.ts';
import { NOT_KNOWN } from './not-known.ts';
import { hostFields } from '../load/built-in-names.ts';

/** A host as a value. Reading all of it would ask for its facts, so checks use `plain`. */
export class HostMap extends LazyMap {
  plain: ValueMap = new Map();
  override beforePrinting = (): void => {};
}

export interface GlobalScope extends Scope {
  readonly view: HostView | undefined;
  readonly varsOf: (view: HostView) => ValueMap;
}

/** The names that every expression sees, as `view` sees them. `varsOf` evaluates a host's inventory values. */
export function globalScope(
  view: HostView | undefined,
  compilation: Compilation,
  varsOf: (view: HostView) => ValueMap,
): GlobalScope {
  const known = (): HostView => {
    if (!view) throw NOT_KNOWN;
    return view;
  };
  const lazy = (name: string, read: () => Value): [string, Binding] => [
    name,
    { read: compilation.tracer.memo(name, undefined, read) },
  ];
  const bindings = new Map([
    lazy('omit', () => OMIT),
    lazy('facts', () => factsOf(view, compilation)),
    lazy('host', () => hostValue(known(), hostFields, compilation, varsOf)),
    lazy('groups', () => groupsValue(compilation, varsOf)),
  ]);
  return { compilation, view, varsOf, find: (name) => bindings.get(name) };
}

function groupsValue(compilation: Compilation, varsOf: (view: HostView) => ValueMap): Value {
  const { groups, host } = compilation.context;
  if (!groups && !host) throw NOT_KNOWN;
  const lists = new Map<string, Value>();
  return new LazyMap(groups?.keys() ?? [], (name) => {
    compilation.tracer.merge({ groups: new Set([name]) });
    const fields = [...hostFields, 'facts', 'results'];
    const list =
      lists.get(name) ?? (groups?.get(name) ?? []).map((view) => hostValue(view, fields, compilation, varsOf));
    lists.set(name, list);
    return list;
  });
}

function hostValue(
  view: HostView,
  fields: readonly string[],
  compilation: Compilation,
  varsOf: (view: HostView) => ValueMap,
): Value {
  const { name, address, port, user, groups } = view;
  const plain = new Map(Object.entries({ name, address, port, user, groups }));
  const host = new HostMap(fields, (field) => {
    if (view.locked && ['address', 'port', 'user', 'vars'].includes(field)) throw view.locked;
    if (field === 'vars') return varsOf(view);
    if (field === 'results') {
      compilation.resultsWanted.add(name);
      return resultsOf(view, compilation);
    }
    if (field !== 'facts') return plain.get(field) ?? null;
    compilation.mentionsFacts = true;
    return factsOf(view, compilation);
  });
  host.plain = plain;
  host.beforePrinting = (): void => refusePrintingSecrets(view, host, compilation);
  return host;
}

/** In Ansible a group is a list of names, so whoever prints a whole host seldom means its passwords. */
function refusePrintingSecrets(view: HostView, host: ValueMap, { tracer }: Compilation): void {
  const readsSecret = (field: string): boolean => {
    const values = tracer.peek(() => host.get(field));
    if (!isMap(values)) return false;
    return [...values.keys()].some((key) => tracer.peek(() => tracer.capture(() => values.get(key)).trace.secret));
  };
  if (![...view.vars.keys()].some(isPasswordSetting) && !readsSecret('vars') && !readsSecret('results')) return;
  const message = `this would write out the whole record of the host ${view.name}, with the secrets among its values`;
  const suggestion = "A group is a list of records. Pick a field: h.name, h.address, or | map(attribute='name').";
  throw specError('secret-in-record', message, undefined, suggestion);
}

function factsOf(view: HostView | undefined, compilation: Compilation): Value {
  return lazyFacts(gatheredFacts(view, compilation));
}

export function gatheredFacts(view: HostView | undefined, compilation: Compilation): Facts {
  const { host, connected } = compilation.context;
  const own = view?.name === host?.name;
  const facts = own ? (host?.facts ?? view?.facts) : view?.facts;
  compilation.usesFacts = true;
  compilation.tracer.merge({ dependsOn: 'host' });
  if (view && !own) compilation.factsWanted.add(view.name);
  if (facts) return facts;
  if (!connected || !view) throw NOT_KNOWN;
  throw specError('missing-facts', `the facts of ${view.name} are needed, but that host was not reached`);
}

/** Reads each fact only when an expression does: a bundle watches which are read, and verifies those. */
function lazyFacts(facts: Facts): ValueMap {
  const lazy = (object: Readonly<Record<string, Json>>): ValueMap =>
    new LazyMap(Object.keys(object), (key) =>
      object === facts && key === 'os' ? lazy(facts.os) : fromJson(object[key] ?? null),
    );
  return lazy(facts);
}

export function resultsOf(view: HostView | undefined, compilation: Compilation): ValueMap {
  compilation.usesFacts = true;
  compilation.tracer.merge({ dependsOn: 'host' });
  if (!compilation.context.connected) throw NOT_KNOWN;
  return new LazyMap(view?.results?.keys() ?? [], (name) => {
    const result = view?.results?.get(name);
    return result ? useResult(result, compilation) : null;
  });
}
