import type { Input, Inputs } from '../../spec/input.ts';
import { SpecError, type Problem } from '../../model/problem.ts';
import { emptyInventory, inventoryWarning, type ParsedInventory } from './parsed.ts';
import { arrangeGroups, type Hierarchy } from './hierarchy.ts';
import { matchPattern, unmatchedTerms } from './pattern.ts';
import { readSource, type SourceOptions } from './source.ts';
import { unreadFiles } from './unread-files.ts';
import { varsFolder, type VarsFolder } from './vars-folder.ts';

export interface InventoryOptions extends SourceOptions {
  /** Its `group_vars` and `host_vars` win over those beside the inventory. */
  readonly playbookDirectory?: string;
  /** Reads `group_vars` and `host_vars` at first. A host whose files it cannot decrypt is `locked`. */
  readonly readUnasked?: SourceOptions['readValues'];
}

export interface InventoryHost {
  readonly name: string;
  /** Sorted by name, with the groups above its own, and without `all`. */
  readonly groups: string[];
  readonly vars: Inputs;
  /** Why its values cannot be decrypted; `vars` is then empty. That matters only if the run needs the host. */
  readonly locked?: SpecError;
}

export interface Inventory {
  readonly hosts: Map<string, InventoryHost>;
  /** The hosts of each group and of those below it. `all` and `ungrouped` are always there. */
  readonly groups: Map<string, string[]>;
  readonly warnings: Problem[];
  match(pattern: string): string[];
  /** The terms of a pattern that name no host and no group, as written: `wbe`, `!web9`, `me@10.0.0.1:2222`. */
  unmatched(pattern: string): string[];
  /** Asks for the keys that it needs. A host that is not listed has the values of `all`, `ungrouped` and its `host_vars`. */
  hostWithKeys(name: string): Promise<InventoryHost>;
}

/** Reads Ansible inventories: files, folders, programs and comma lists. Later ones add to earlier ones. */
export async function loadInventory(paths: readonly string[], options: InventoryOptions): Promise<Inventory> {
  const parsed = emptyInventory();
  const besideInventory: string[] = [];
  for (const path of paths) besideInventory.push(...(await readSource(path, parsed, options)));
  if (paths.length > 0 && parsed.hosts.size === 0 && options.runExecutables) {
    parsed.warnings.push(inventoryWarning(`the inventory ${paths.join(', ')} holds no host`));
  }
  const hierarchy = arrangeGroups(parsed);
  const directories = [...besideInventory, options.playbookDirectory ?? []].flat();
  parsed.warnings.push(...unreadFiles(directories, { group: parsed.groups, host: parsed.hosts }));
  const foldersFor = (read: SourceOptions['readValues']): VarsFolder[] =>
    directories.map(varsFolder(read, parsed.warnings));
  const folders = foldersFor(options.readValues);
  const unasked = options.readUnasked && foldersFor(options.readUnasked);

  const hosts = new Map<string, InventoryHost>();
  for (const name of parsed.hosts.keys()) {
    try {
      hosts.set(name, await resolveHost(name, parsed, hierarchy, unasked ?? folders));
    } catch (error) {
      if (!unasked || !(error instanceof SpecError) || error.problems[0]?.rule !== 'encrypted') throw error;
      hosts.set(name, { name, groups: hierarchy.groupsOf(name).toSorted(), vars: new Map(), locked: error });
    }
  }
  const names = { hosts, groups: hierarchy.hostsByGroup };
  return {
    ...names,
    warnings: parsed.warnings,
    match: (pattern) => matchPattern(pattern, names),
    unmatched: (pattern) => unmatchedTerms(pattern, names),
    hostWithKeys: (name) => resolveHost(name, parsed, hierarchy, folders),
  };
}

/** The layers are in Ansible's order of precedence. A later value replaces an earlier one whole. */
async function resolveHost(
  name: string,
  parsed: ParsedInventory,
  hierarchy: Hierarchy,
  folders: readonly VarsFolder[],
): Promise<InventoryHost> {
  const groups = hierarchy.groupsOf(name);
  const layers = [
    ...['all', ...groups].map((group) => parsed.groups.get(group)?.vars),
    ...folders.map((folder) => () => folder('group', 'all')),
    ...folders.flatMap((folder) => groups.map((group) => () => folder('group', group))),
    parsed.hosts.get(name)?.vars,
    ...folders.map((folder) => () => folder('host', name)),
  ];
  const vars = new Map<string, Input>();
  for (const layer of layers) {
    for (const [key, input] of (typeof layer === 'function' ? await layer() : layer) ?? []) vars.set(key, input);
  }
  return { name, groups: groups.toSorted(), vars };
}
