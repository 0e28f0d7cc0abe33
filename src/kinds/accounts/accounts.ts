import type { Library, Observation } from '../../model/work.ts';
import { integer, refine, type OptionalField } from '../fields/index.ts';
import { expected } from '../fields/field.ts';
import { existingAccount } from '../fields/names.ts';
import { writeLibrary } from '../files/filesystem/libraries.ts';
import source from './accounts.sh';
import report from './report.sh';

export const reportLibrary: Library = { name: 'report', source: report };
export const accountsLibrary: Library = { name: 'accounts', source, needs: [writeLibrary] };

const observers = {
  passwd: { function: 'passwd_entries', library: accountsLibrary },
  group: { function: 'group_entries', library: accountsLibrary },
  shadow: { function: 'shadow_entries', library: accountsLibrary },
};

/** The entry as `getent` prints it; empty if there is none. */
export function observeEntry(database: keyof typeof observers, key: string): Observation {
  return { observer: observers[database], key };
}

/** A number would be looked up as an id. A space is for the host's tools to refuse, should they have to make the account. */
export function ownName(description: string): OptionalField<string> {
  return refine(existingAccount(description), (name) => {
    if (/^\d+$/.test(name)) throw expected('a name that is not a number', name);
    return name;
  });
}

export function accountId(description: string): OptionalField<number> {
  return integer(description, { minimum: 0, maximum: 2 ** 32 - 2 });
}
