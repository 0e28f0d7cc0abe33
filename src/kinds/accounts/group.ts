import type { Library, Work } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import { flag, required, withFallback } from '../fields/index.ts';
import { defineKind, type Kind } from '../fields/kind.ts';
import { stateField, type State } from '../fields/state.ts';
import { accountId, accountsLibrary, observeEntry, ownName } from './accounts.ts';
import source from './group.sh';

interface Group {
  readonly name: string;
  readonly state: State;
  readonly gid: number | undefined;
  readonly system: boolean;
}

export const groupLibrary: Library = { name: 'group', source, needs: [accountsLibrary] };

export const group: Kind = defineKind<Group>({
  name: 'group',
  description: `Keeps a group.

Members are added by \`user\`. A changed \`gid\` is not applied to the files that the group owns.`,
  example: `- group: developers
- group: { name: backups, gid: 950, system: true }`,
  fields: {
    name: required(ownName('The name of the group.')),
    state: stateField('Whether the group exists.'),
    gid: accountId('Its number. By default the host picks one.'),
    system: withFallback(flag('Whether a new group gets a number from the range for system accounts.'), false),
  },
  shorthand: 'name',
  nature: () => 'resource',
  label: ({ name, state }) => `group ${name}${state === 'absent' ? ' absent' : ''}`,
  claims: ({ name, state, gid }) =>
    name === undefined ? [] : [{ identity: `group:${name}`, attributes: { gid: gid?.toString() }, whole: { state } }],
  work,
});

function work({ name, state, gid, system }: Group): Work {
  const common = { libraries: [groupLibrary], observe: { entry: observeEntry('group', name) } };
  if (state === 'absent') {
    const check = 'entry_check_absent "$entry"';
    return { ...common, check, action: sh`group_remove "$entry" ${name}` };
  }
  return {
    ...common,
    check: sh`group_check "$entry" ${gid}`,
    action: sh`group_apply "$entry" ${name} ${gid} ${system}`,
  };
}
