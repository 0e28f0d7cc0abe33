import { resolve } from 'node:path';
import { specError } from '../../model/problem.ts';
import { fromJson, LazyMap, type Value } from '../../spec/value.ts';
import { ansibleFact, ansibleFactNames } from '../ansible/facts.ts';
import { OpenMap } from '../ansible/open-map.ts';
import type { HostView } from './context.ts';
import { gatheredFacts, type GlobalScope } from './hosts.ts';
import { NOT_KNOWN } from './not-known.ts';
import { givenInput, type ParamValue } from './params.ts';
import { following, type Binding, type Compilation, type NameBinding, type Scope } from './scope.ts';

const SETTINGS = /^ansible_(?:become|ssh|sudo|connection$|port$|user$|password$|python_interpreter$|private_key_file$)/;
const OF_THE_RUN =
  /^(?:play_hosts|role_name|ansible_(?:play_\w+|check_mode|diff_mode|role_name|(?:run|skip)_tags|loop\w*)|inventory_(?:dir|file)|template_(?:host|uid|path|fullpath|destpath|run_date)|vars)$/;

/** What a file with a dialect sees under its own names. `user` is the scope that uses it, if it is a template. */
export function ansibleScope(globals: GlobalScope, meaning: NameBinding, user?: Scope): Scope {
  const { compilation, view } = globals;
  const builtIn = (read: () => Value | undefined): Binding => ({ read, isWeak: true });
  const given = (name: string): ParamValue | undefined => {
    const input = compilation.context.inputs.get(name) ?? view?.vars.get(name);
    if (!input) return undefined;
    const bind = (inner: Scope): Binding => {
      const value = givenInput(input, undefined, inner);
      return { ...value, input, read: compilation.tracer.memo(name, value.source?.node.place, () => value.read()) };
    };
    return following(bind, scope, input.type === 'jinja' ? input.node : undefined);
  };
  const find = (name: string): Binding | undefined => {
    if (name === 'groups') return builtIn(() => groupNames(compilation));
    if (name === 'role_path') return builtIn(() => resolve(meaning.folders[0] ?? ''));
    const found =
      (user?.meaning?.dialect || !globals.find(name) ? user?.find(name) : undefined) ??
      given(name) ??
      globals.find(name);
    if (found) return found;
    if (name === 'playbook_dir') return builtIn(() => resolve(meaning.folders.at(-1) ?? ''));
    if (name === 'ansible_managed') return builtIn(() => 'Ansible managed');
    if (name === 'ansible_version') return builtIn(() => versionOf(meaning));
    if (name === 'hostvars') return builtIn(() => hostvars(globals));
    if (view && OF_THE_RUN.test(name)) return builtIn(() => refuse(name));
    const isOfHost = !view || /^(?:ansible_|inventory_hostname(?:_short)?$|group_names$)/.test(name);
    return isOfHost && !(view && SETTINGS.test(name)) ? builtIn(() => ofHost(name, view, compilation)) : undefined;
  };
  const known = new Map<string, Binding | undefined>();
  const scope: Scope = {
    compilation,
    meaning,
    find: (name) => (known.has(name) ? known : known.set(name, find(name))).get(name),
  };
  return scope;
}

/** Without a host, any name may still come from the inventory. */
function ofHost(name: string, view: HostView | undefined, compilation: Compilation): Value | undefined {
  if (!view) throw NOT_KNOWN;
  if (name === 'inventory_hostname' || name === 'ansible_host') return view.name;
  if (name === 'inventory_hostname_short') return /^[\d.]+$/.test(view.name) ? view.name : view.name.split('.')[0];
  if (name === 'group_names') return view.groups.filter((group) => group !== 'all').toSorted();
  const fact = (key: string): Value | undefined => ansibleFact(key, () => factsFor(view, compilation));
  if (name === 'ansible_facts') return new OpenMap(name, ansibleFactNames, fact);
  return name.startsWith('ansible_') && !SETTINGS.test(name) ? fact(name.slice('ansible_'.length)) : undefined;
}

/** A loop over hosts stops at the first that is not reached, so the others are asked for too. */
function factsFor(view: HostView, compilation: Compilation): ReturnType<typeof gatheredFacts> {
  if (view.name !== compilation.context.host?.name) compilation.mentionsFacts = true;
  return gatheredFacts(view, compilation);
}

function groupNames({ context: { groups, host }, tracer }: Compilation): Value {
  if (!groups && !host) throw NOT_KNOWN;
  return new LazyMap(new Set(['all', 'ungrouped', ...(groups?.keys() ?? [])]), (group) => {
    tracer.merge({ groups: new Set([group]) });
    return (groups?.get(group) ?? []).map(({ name }) => name);
  });
}

const viewsByGroups = new WeakMap<object, ReadonlyMap<string, HostView>>();

function hostvars({ compilation, view: own, varsOf }: GlobalScope): Value {
  if (!own) throw NOT_KNOWN;
  const { groups = new Map<string, HostView[]>() } = compilation.context;
  const views = viewsByGroups.get(groups) ?? new Map([...groups.values()].flat().map((view) => [view.name, view]));
  viewsByGroups.set(groups, views);
  return new OpenMap('hostvars', views.keys(), (host) => {
    const view = host === own.name ? own : views.get(host);
    if (!view) return undefined;
    return new OpenMap(`hostvars['${host}']`, view.vars.keys(), (name) => {
      if (view.locked) throw view.locked;
      return view.vars.has(name) ? varsOf(view).get(name) : ofHost(name, view, compilation);
    });
  });
}

function versionOf({ dialect }: NameBinding): Value {
  const [major = 2, minor = 0] = dialect?.version ?? [];
  const full = `${major}.${minor}.0`;
  return fromJson({ string: full, full, major, minor, revision: 0 });
}

function refuse(name: string): never {
  throw specError('unknown-fact', `urk does not have Ansible's "${name}"`, undefined, 'Define it under "vars".');
}
