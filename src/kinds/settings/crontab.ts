import { sh } from '../../model/quote.ts';
import type { Library, Observer, Work } from '../../model/work.ts';
import { ownName, reportLibrary } from '../accounts/accounts.ts';
import type { Field } from '../fields/kind.ts';
import { printedDiff } from '../files/filesystem/printed-diff.ts';
import source from './crontab.sh';

export const crontabLibrary: Library = { name: 'crontab', source, needs: [reportLibrary] };
const cronTables: Observer = { function: 'cron_tables', library: crontabLibrary };

export const crontabUser: Field<string | undefined> = {
  ...ownName('Whose crontab. By default that of `as`, or else of root, or of the login under `sudo: false`.'),
  defaultsToAs: true,
};

export function crontabNeeds({ user }: { readonly user?: string }): string[] {
  return ['package:cron', 'package:cronie', ...(user ? [`user:${user}`] : [])];
}

/** `setUp` is shell that sets the variables in `words`, which are the program and the lines that `cron_run` takes. */
export function crontabWork(library: Library, user: string | undefined, setUp: string, words: string): Work {
  return {
    libraries: [library],
    observe: { seen: { observer: cronTables, key: `${user ?? ''}:` } },
    check: `${setUp}; cron_check "$seen" ${words}`,
    action: `${setUp}; ${sh`cron_apply ${user}`} ${words}`,
    preview: printedDiff('crontab', `${setUp}; cron_run diff "$seen" ${words}`),
  };
}
