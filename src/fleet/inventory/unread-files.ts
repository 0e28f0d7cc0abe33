import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Problem } from '../../model/problem.ts';
import { slipFor } from './slips.ts';

type Names = { readonly [Role in 'group' | 'host']: ReadonlyMap<string, unknown> };

const ENDING = /(\.(ya?ml|json))?(\.age)?$/;

/** Warns of `group_vars` and `host_vars` that nothing reads because their name is mistyped. */
export function unreadFiles(directories: readonly string[], names: Names): Problem[] {
  const distinct = new Map(directories.map((directory) => [resolve(directory), directory]));
  return [...distinct.values()].flatMap((directory) => {
    const beside = listing(directory);
    return (['group', 'host'] as const).flatMap((role) => {
      const folder = `${role}_vars`;
      if (beside.includes(folder)) return mistypedFiles(join(directory, folder), role, names[role]);
      const near = beside.find((name) => slipFor(name, [folder]));
      return near === undefined ? [] : [warning(`${join(directory, near)} is not read`, folder)];
    });
  });
}

function mistypedFiles(folder: string, role: string, names: ReadonlyMap<string, unknown>): Problem[] {
  const files = new Map(listing(folder).map((file) => [file.replace(ENDING, ''), file]));
  // The folder may serve other inventories too, so only a name with no file of its own can have been meant.
  const lacking = [...names.keys()].filter((name) => !files.has(name));
  return [...files].flatMap(([name, file]) => {
    if (names.has(name) || names.has(file) || /^\.|~$/.test(file)) return [];
    const meant = slipFor(name, lacking);
    return meant === undefined
      ? []
      : [warning(`${join(folder, file)} is not read: there is no ${role} "${name}"`, meant)];
  });
}

function warning(message: string, meant: string): Problem {
  return { rule: 'mistyped-name', severity: 'warning', message, suggestion: `Did you mean "${meant}"?` };
}

/** Whatever keeps a folder from being read is reported when a host needs it. */
function listing(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
