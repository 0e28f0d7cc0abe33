import type { Library, Work } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import { choice, duration, list, refine, unhashed, withFallback } from '../fields/index.ts';
import { defineKind, FieldError, type Kind, type WorkContext } from '../fields/kind.ts';
import { declaredPackages } from './declared.ts';
import { backEndLibrary, lockTimeout, packageName } from './managers/manager.ts';
import source from './upgrade.sh';

interface Upgrade {
  readonly mode: 'safe' | 'full';
  readonly packages: readonly string[] | undefined;
  readonly max_age: number;
  readonly lock_timeout: number;
}

/**
 * A check may not write, yet needs fresh lists; and old lists alone must not break the task, or a `reboot` below would
 * run on every apply. So the step is split, and a query refreshes them first, in an apply only.
 */
type Part = Upgrade & { readonly refresh?: true };

const upgradeLibrary: Library = { name: 'upgrade', source, needs: [backEndLibrary] };

export const upgrade: Kind = defineKind<Upgrade>({
  name: 'upgrade',
  description: `Keeps the installed packages up to date.

An apply first refreshes package lists that are older than \`max_age\`, which by itself breaks no task. \`plan\` and \`check\` refresh nothing, and report old lists as a difference. Held packages are left alone, and so is a \`version\` that a \`package\` step of the play declares. No declared package is removed, and none that is declared absent is installed. Edited configuration files are kept, and a dependency stays marked as one.`,
  example: `- upgrade: safe
- upgrade: { packages: [openssl, openssh-server], max_age: 10m }`,
  fields: {
    mode: withFallback(choice('`full` may also remove packages that stand in the way.', ['safe', 'full']), 'safe'),
    packages: list(packageName('Upgrades only these, as far as they are installed.')),
    max_age: unhashed(withFallback(refine(duration('How old the package lists may be.'), checkAge), 3600)),
    lock_timeout: lockTimeout,
  },
  shorthand: 'mode',
  nature: (fields: Partial<Part>) => (fields.refresh ? 'query' : 'resource'),
  expand: (fields): Partial<Part>[] => [{ ...fields, refresh: true }, fields],
  label: (fields: Part) =>
    fields.refresh ? 'package lists' : `upgrade ${fields.packages?.join(', ') ?? `all (${fields.mode})`}`,
  needs: () => ['repo:*'],
  work,
});

function work(fields: Part, context: WorkContext): Work {
  const { mode, packages, lock_timeout } = fields;
  if (packages?.length === 0) throw new FieldError('the list of packages is empty', { field: 'packages' });
  const minutes = Math.ceil(fields.max_age / 60);
  const declared = declaredPackages(context);
  const common = { libraries: [upgradeLibrary, declared], isolate: 'action' } as const;
  if (fields.refresh) {
    return { ...common, action: sh`manager_begin ${lock_timeout}; upgrade_prepare ${minutes}`, dryAction: ':' };
  }
  const what = [mode, ...(packages ?? [])];
  // Lists that were just young enough for the query must still be so for the check.
  return {
    ...common,
    check: `${declared.name}; ${sh`upgrade_check ${minutes + 1} ${what}`}`,
    action: `${declared.name}; ${sh`manager_act ${lock_timeout} upgrade_apply ${minutes} ${what}`}`,
  };
}

function checkAge(seconds: number): number {
  if (seconds < 60) throw new FieldError('the age must be at least 1m');
  return seconds;
}
