import { child } from '../../spec/node-value.ts';
import { LazyMap, type ValueMap } from '../../spec/value.ts';
import type { Template } from '../load/documents.ts';
import { writtenText } from '../load/nodes.ts';
import type { HostView } from './context.ts';
import { bindVars } from './evaluate.ts';
import { globalScope, type GlobalScope } from './hosts.ts';
import { bindParams, givenInput, type Supply } from './params.ts';
import { innerScope, withMeaning, type Binding, type Compilation, type Scope } from './scope.ts';
import { reservedValues } from '../schema/first-release.ts';
import { dirname } from 'node:path';
import { dialectNamed } from '../../render/index.ts';
import { ansibleScope } from './ansible-names.ts';
import { withRoleValues } from './role-values.ts';

type PlayNames = Pick<Template, 'params' | 'vars'> & Partial<Pick<Template, 'dialect' | 'file' | 'tasks'>>;

export interface PlayScope {
  readonly globals: GlobalScope;
  /** The play's parameters and `vars`. */
  readonly scope: Scope;
  /** What `host.vars` gives. */
  readonly hostVars: ValueMap;
}

/** `extend` adds the names that the play's tasks define. Other hosts get a scope when their `vars` are read. */
export function playScope(
  play: PlayNames,
  compilation: Compilation,
  extend = (globals: Scope): Scope => globals,
): PlayScope {
  const scopes = new Map<string, PlayScope>();
  const varsOf = (view: HostView): ValueMap => {
    const found =
      scopes.get(view.name) ?? hostScope(play, view, globalScope(view, compilation, varsOf), (globals) => globals);
    scopes.set(view.name, found);
    return found.hostVars;
  };
  const { host } = compilation.context;
  const own = hostScope(play, host, globalScope(host, compilation, varsOf), extend);
  if (host) scopes.set(host.name, own);
  return own;
}

function hostScope(
  play: PlayNames,
  view: HostView | undefined,
  globals: GlobalScope,
  extend: (globals: Scope) => Scope,
): PlayScope {
  const { compilation } = globals;
  const { inputs, fallbacks } = compilation.context;
  const meaning =
    play.dialect === undefined
      ? undefined
      : { dialect: dialectNamed(play.dialect), folders: [dirname(play.file ?? '')] };
  const outer = meaning?.dialect
    ? withRoleValues(ansibleScope(globals, meaning), play.tasks ?? [])
    : withMeaning(globals, meaning);
  const values = new Map<string, Binding>();
  const inventoryValue = (name: string): Binding | undefined => {
    const input = view?.vars.get(name);
    if (!input) return undefined;
    const given = givenInput(input, undefined, inventory);
    const binding = values.get(name) ?? {
      ...given,
      read: compilation.tracer.memo(name, given.source?.node.place, () => given.read()),
    };
    values.set(name, binding);
    return binding;
  };
  // What a value in an inventory file sees: a name means what it means to the play, or else another such value.
  const inventory: Scope = {
    compilation,
    meaning,
    find(name) {
      if (play.params.has(name)) return scope.find(name);
      const input = inputs.get(name);
      if (input) return givenInput(input, undefined, inventory);
      const reserved = reservedValues.has(name) ? outer.find(name) : undefined;
      return reserved ?? inventoryValue(name) ?? scope.find(name) ?? ansibleName(name, view);
    },
  };
  const supply: Supply = {
    find(name, declaration) {
      const input = inputs.get(name) ?? view?.vars.get(name) ?? fallbacks?.get(name);
      return input && givenInput(input, declaration, inventory);
    },
    advice(name, declaration) {
      const variable = writtenText(child(child(declaration, 'from'), 'env'));
      const ways = `with --set ${name}=VALUE, in a --values file, or in the inventory`;
      return variable === undefined ? `Give it ${ways}.` : `Set ${variable} in the environment, or give it ${ways}.`;
    },
    notKnown: compilation.context.host || compilation.stage === 'settings' ? undefined : 'connection',
  };
  const scope = innerScope(extend(outer), (self) => [
    ...bindParams(play.params, supply, self),
    ...bindVars(play.vars, self),
  ]);
  const hostVars = new LazyMap(view?.vars.keys() ?? [], (name) => {
    // Reading the parameter too marks the value as secret, if the play declares it so.
    if (play.params.has(name)) compilation.tracer.explore(() => scope.find(name)?.read());
    return inventoryValue(name)?.read() ?? null;
  });
  return { globals, scope, hostVars };
}

/** Inventories that were written for Ansible use these. */
function ansibleName(name: string, view: HostView | undefined): Binding | undefined {
  if (name === 'inventory_hostname') return { read: () => view?.name };
  if (name === 'inventory_hostname_short') return { read: () => view?.name.split('.')[0] };
  return name === 'group_names' ? { read: () => view?.groups.filter((group) => group !== 'all') } : undefined;
}
