import { dirname } from 'node:path';
import type { Given } from '../lint/index.ts';
import { loadPlaybook } from '../compile/playbook.ts';
import { Problems } from '../model/problems.ts';
import type { Input, Inputs } from '../spec/input.ts';
import type { Node } from '../spec/node.ts';
import { SpecError, type Problem } from '../model/problem.ts';
import { Secrets } from '../spec/secrets.ts';
import { parseSet, readInputs } from './inputs.ts';
import { loadInventory, type Inventory } from './inventory/index.ts';
import { mistypedValues } from './mistyped-values.ts';
import { HostRegistry } from './host-registry.ts';
import { createValuesReader } from './values-file.ts';

export interface LintInputOptions {
  readonly inventory: readonly string[];
  readonly values: readonly string[];
  readonly set: readonly string[];
}

/** Reads what lint was given with no key, and runs no inventory program. A faulty file is reported, not thrown. */
export async function readLintInputs({ inventory, values, set }: LintInputOptions): Promise<Given> {
  const problems: Problem[] = [];
  const report = (error: unknown): undefined => {
    if (!(error instanceof SpecError)) throw error;
    problems.push(...error.problems);
  };
  const readValues = createValuesReader({ keyless: true });
  const readUnlessSealed = async (path: string): Promise<Node | undefined> => {
    // Which parameters are secret is not known yet, and many people read a CI log.
    const root = await readValues(path, { holdsSecrets: true });
    return root?.type === 'scalar' && root.tag === '!vault' ? undefined : root;
  };
  const loaded = await loadInventory(inventory, { runExecutables: false, readValues }).catch(report);
  problems.push(...(loaded?.warnings ?? []));
  const fromFiles = await readInputs([], { values }, readUnlessSealed, problems).catch(report);
  const inputs = new Map<string, Input>([...(fromFiles ?? []), ...set.map(parseSet)]);
  if (!loaded || loaded.hosts.size === 0) return { inputs, problems };
  const checkInventory = async (file: string): Promise<Problem[]> => {
    // The `group_vars` beside a playbook count too, so each has an inventory of its own.
    const options = { runExecutables: false, readValues, playbookDirectory: dirname(file) };
    try {
      const own = await loadInventory(inventory, options);
      return [...own.warnings.filter(({ rule }) => rule === 'mistyped-name'), ...unfitValues(file, own, inputs)];
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      return [...error.problems];
    }
  };
  return { inputs, problems, checkInventory };
}

/** Compiles each play for its hosts. Other faults are lint's to find, or come of values that only a run has. */
function unfitValues(file: string, inventory: Inventory, inputs: Inputs): Problem[] {
  const found = new Problems();
  const { hosts, groups } = new HostRegistry(inventory, []);
  const context = { inputs, groups, secrets: new Secrets(), connected: false };
  const playbook = new Problems().attempt(() => loadPlaybook(file));
  const used = new Set<Inputs>();
  for (const play of playbook?.plays ?? []) {
    const names = new Problems().attempt(() => {
      const { hosts } = play.settings(inputs);
      return hosts && inventory.match(hosts.join(','));
    });
    for (const name of names ?? []) {
      const host = hosts.get(name)?.view;
      if (host) used.add(host.vars);
      found.attempt(() => play.compile({ ...context, host }));
    }
  }
  return [...found.list().filter(({ rule }) => rule === 'bad-parameter'), ...mistypedValues([...used], playbook)];
}
