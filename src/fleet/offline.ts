import { hostVars } from '../compile/host-vars.ts';
import type { HostView } from '../compile/play.ts';
import { loadPlaybook } from '../compile/playbook.ts';
import type { Task } from '../model/task.ts';
import { isPasswordSetting, type Input } from '../spec/input.ts';
import { nodeValue } from '../spec/node-value.ts';
import type { Node } from '../spec/node.ts';
import { SpecError } from '../model/problem.ts';
import type { Secrets } from '../spec/secrets.ts';
import { isList, isMap, LazyMap, scalarText, toJson, type Json, type Value } from '../spec/value.ts';
import { hostsOf } from './ad-hoc.ts';
import { readPlaybookInputs } from './playbook-inputs.ts';
import { publishWarnings, withFleet, type Fleet } from './fleet.ts';
import type { FleetOptions, PlaybookOptions } from './options.ts';
import { compileInOrder, prepare } from './prepare.ts';

export interface ListedHost extends HostView {
  readonly values: ReadonlyMap<string, { readonly value: Json; readonly origin: string }>;
}

/** The resolved inventory. A value that cannot be rendered without the host is shown as written. */
export function listHosts(spec: string | undefined, options: FleetOptions): Promise<ListedHost[]> {
  return withFleet(spec, options, async (fleet) => {
    const secretParams = new Set(
      spec ? loadPlaybook(spec).params.flatMap(({ name, secret }) => (secret ? name : [])) : [],
    );
    const hosts = [...(await hostsOf(fleet, spec)).keys()];
    publishWarnings(fleet, fleet.warnings);
    // All are read before any is masked, as reading one is what shows it to be secret.
    const read = hosts.map(({ view }) => ({ view, values: readVars(fleet, view, secretParams) }));
    return read.map(({ view, values }) => ({
      ...view,
      values: new Map(
        values.map(({ name, value, origin }) => [name, { origin, value: toJson(masked(value, fleet.secrets)) }]),
      ),
    }));
  });
}

/** Each play's tasks in order: for its first host if hosts are given, and otherwise as far as no host is needed. */
export async function taskOrder(spec: string, options: PlaybookOptions): Promise<{ name?: string; tasks: Task[] }[]> {
  const playbook = loadPlaybook(spec);
  return withFleet(spec, options, async (fleet) => {
    if (options.hosts || options.inventory) {
      const { plays, warnings } = await prepare(fleet, playbook, options);
      publishWarnings(fleet, warnings);
      return plays.map(({ play, offline }) => ({
        name: play.name,
        tasks: [...([...offline.values()][0]?.tasks ?? [])],
      }));
    }
    const compiled = compileInOrder(fleet, playbook.plays, await readPlaybookInputs(fleet, playbook), undefined);
    publishWarnings(fleet, [...playbook.warnings, ...fleet.warnings, ...compiled.flatMap(({ warnings }) => warnings)]);
    return compiled.map(({ tasks }, index) => ({ name: playbook.plays[index]?.name, tasks: [...tasks] }));
  });
}

function readVars(
  { registry, secrets }: Fleet,
  view: HostView,
  secretParams: ReadonlySet<string>,
): { name: string; value: Value; origin: string }[] {
  const rendered = hostVars(view, registry.groups, secrets);
  return [...view.vars].map(([name, input]) => {
    let value: Value;
    try {
      value = rendered.get(name) ?? null;
      if (holdsRecord(value)) value = asWritten(input);
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      value = asWritten(input);
    }
    if (secretParams.has(name) || isPasswordSetting(name)) secrets.add(value);
    return { name, value, origin: input.origin };
  });
}

/** A host's record holds its values, and so this one again. */
function holdsRecord(value: Value): boolean {
  if (value instanceof LazyMap) return true;
  return (isList(value) ? value : isMap(value) ? [...value.values()] : []).some(holdsRecord);
}

function asWritten(input: Input): Value {
  if (input.type === 'text') return input.text;
  return isEncrypted(input.node) ? '(encrypted)' : nodeValue(input.node);
}

function isEncrypted(node: Node): boolean {
  if (node.type === 'scalar') return node.tag === '!vault' || node.tag === '!secret';
  return (node.type === 'list' ? node.items : [...node.entries.values()].map((entry) => entry.node)).some(isEncrypted);
}

function masked(value: Value, secrets: Secrets): Value {
  if (isList(value)) return value.map((item) => masked(item, secrets));
  if (isMap(value)) return new Map([...value].map(([key, item]) => [key, masked(item, secrets)]));
  const text = scalarText(value);
  return text !== undefined && secrets.occurIn(text) ? secrets.mask(text) : value;
}
