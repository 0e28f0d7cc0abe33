import { dialectNamed, LOOKUP_ADVICE, type Reference } from '../../render/index.ts';
import type { Place } from '../../model/problem.ts';
import { didYouMean } from '../../spec/suggest.ts';
import { factNames } from '../../model/facts.ts';
import type { Problems } from '../../model/problems.ts';
import { resultFields } from './built-in-names.ts';
import type { Template } from './documents.ts';
import type { Sources } from './sources.ts';
import { placeIn, referencesOf, type JinjaText } from './jinja-texts.ts';
import { isAnsibleFact } from '../ansible/facts.ts';

export interface NameCheck {
  readonly sources: Sources;
  readonly problems: Problems;
  readonly checked: Set<Template>;
  /** Of the template being checked, and the folders of it and its users. */
  readonly dialect?: string;
  readonly folders?: readonly string[];
  /** Where each parameter, variable and result is defined, and whether anything reads it. */
  readonly definitions: Map<Place, { readonly name: string; readonly what: NameRole; used: boolean }>;
}

export type NameRole = 'parameter' | 'variable' | 'result';
export type Names = ReadonlyMap<string, NameDefinition>;
/** The keys that a map is known to have, with the shapes of their values. */
export type Shape = ReadonlyMap<string, Shape | undefined>;

export interface NameDefinition {
  readonly what?: NameRole;
  readonly place?: Place;
  readonly shape?: Shape;
}

export const factShape: Shape = new Map(factNames.map((name) => [name, undefined]));
export const resultShape: Shape = new Map(resultFields.map((name) => [name, undefined]));

const METHODS = new Set(['get', 'items', 'keys', 'values']);
/** What people who know Ansible write. */
const ANSIBLE_NAMES: ReadonlyMap<string, string> = new Map([
  ['inventory_hostname', 'host.name'],
  ['group_names', 'host.groups'],
  ['hostvars', 'groups.NAME[i].vars'],
  ['ansible_facts', 'facts'],
  ['ansible_host', 'host.address'],
  ['ansible_user', 'host.user'],
  ['ansible_hostname', 'facts.hostname'],
  ['ansible_architecture', 'facts.arch'],
  ['ansible_os_family', 'facts.os.family'],
  ['ansible_distribution', 'facts.os.id'],
  ['ansible_distribution_release', 'facts.os.version_codename'],
  ['ansible_distribution_version', 'facts.os.version_id'],
  ['ansible_processor_vcpus', 'facts.cpus'],
  ['ansible_memtotal_mb', 'facts.memory_mb'],
  ['ansible_default_ipv4', 'facts.addresses[0]'],
  ['rc', 'exit_code'],
]);

export function checkText(text: JinjaText, names: Names, check: NameCheck): void {
  const all = check.problems.attempt(() => referencesOf(text, check.sources)) ?? [];
  for (const reference of all) {
    const definition = names.get(reference.name);
    if (definition) markUsed(definition, check);
    // Under a dialect, any name may come from the inventory.
    if (dialectNamed(check.dialect ?? 'urk')) continue;
    const { name, guarded, isLookup } = reference;
    const fault = definition ? unknownKey(reference, definition.shape) : unknownName(name, names);
    if (!fault && !isLookup) continue;
    const place = placeIn(text, reference, check.sources);
    if (isLookup)
      check.problems.error('unknown-function', `there is no function or macro ${name}()`, place, LOOKUP_ADVICE);
    else if (!guarded)
      check.problems.error('undefined-name', `"${fault?.name}" is undefined`, place, fault?.suggestion);
    else if (!definition && isAnsibleName(name) && check.dialect === undefined)
      check.problems.warn(
        'ansible-habit',
        `"${name}" is Ansible's, and always undefined here`,
        place,
        fault?.suggestion,
      );
  }
}

export function markUsed({ place }: NameDefinition, check: NameCheck): void {
  const definition = place && check.definitions.get(place);
  if (definition) definition.used = true;
}

interface Fault {
  readonly name: string;
  readonly suggestion: string;
}

function unknownName(name: string, names: Names): Fault {
  if (isAnsibleName(name)) {
    const instead = ANSIBLE_NAMES.has(name) ? `${ANSIBLE_NAMES.get(name)}, or ` : '';
    return { name, suggestion: `Write ${instead}"dialect: ansible" at the top of the spec.` };
  }
  const advice =
    name === 'item'
      ? 'It is defined only under "for_each" without "each_as".'
      : `Declare it under "params" or "vars". A value in the inventory is also host.vars.${name}.`;
  return { name, suggestion: hint(name) ?? didYouMean(name, names.keys()) ?? advice };
}

function unknownKey({ name, path }: Reference, root: Shape | undefined): Fault | undefined {
  let shape = root;
  for (const [index, key] of path.entries()) {
    // A loop registers a list of results.
    if (shape === resultShape && /^-?\d+$/.test(key)) continue;
    if (!shape || (METHODS.has(key) && !shape.has(key))) return undefined;
    if (!shape.has(key)) {
      const known = shape.size > 0 ? `There are ${[...shape.keys()].join(', ')}.` : 'There is nothing under it.';
      const suggestion = hint(key) ?? didYouMean(key, shape.keys()) ?? known;
      return { name: [name, ...path.slice(0, index + 1)].join('.'), suggestion };
    }
    shape = shape.get(key);
  }
  return undefined;
}

function isAnsibleName(name: string): boolean {
  const isFact = name.startsWith('ansible_') && isAnsibleFact(name.slice('ansible_'.length));
  return (
    isFact ||
    /^(?:inventory_hostname(?:_short)?|group_names|hostvars|ansible_(?:facts|managed|host)|role_path|playbook_dir)$/.test(
      name,
    )
  );
}

function hint(name: string): string | undefined {
  return ANSIBLE_NAMES.has(name) ? `Write ${ANSIBLE_NAMES.get(name)}.` : undefined;
}
