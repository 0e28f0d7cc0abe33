import { posix } from 'node:path';
import type { Claim } from '../../model/task.ts';
import type { Library, Work } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import { absolutePath, flag, list, oneLine, refine, required, textBlob, withFallback } from '../fields/index.ts';
import { defineKind, FieldError, type Kind, type WorkContext } from '../fields/kind.ts';
import { existingAccount } from '../fields/names.ts';
import { stateField, type State } from '../fields/state.ts';
import { accountId, observeEntry, ownName } from './accounts.ts';
import { groupLibrary } from './group.ts';
import { expiryDay } from './expiry.ts';
import homes from './user-home.sh';
import tools from './user-tools.sh';
import source from './user.sh';

interface User {
  readonly name: string;
  readonly state: State;
  readonly system: boolean;
  readonly uid: number | undefined;
  readonly group: string | undefined;
  readonly groups: readonly string[] | undefined;
  readonly comment: string | undefined;
  readonly home: string | undefined;
  readonly create_home: boolean | undefined;
  readonly shell: string | undefined;
  readonly password: string | undefined;
  readonly locked: boolean | undefined;
  readonly expires: string | undefined;
  readonly remove_home: boolean;
}

const userLibrary: Library = { name: 'user', source: [source, homes, tools].join('\n'), needs: [groupLibrary] };

export const user: Kind = defineKind<User>({
  name: 'user',
  description: `Keeps a user account.

What is not given is left as it is. A new account gets a group of its own name, no password, and a home unless it is a \`system\` account, which also gets no login shell. A changed \`home\` is made anew; the old one is not moved. An empty folder of root's that is there already, such as a mount point, is given to the account, unless another step names its owner. A changed \`uid\` or \`group\` is applied to the files in the home, and to no others. Removing an account also stops its own systemd, and removes its own group, if that has no other member.`,
  example: `- group: operators
- user: { name: release, groups: [operators], shell: /bin/sh, comment: Ships releases }
- user: { name: worker, system: true }`,
  fields: {
    name: required(ownName('The login name.')),
    state: stateField('Whether the account exists.'),
    system: withFallback(flag('Whether a new account is one for a service.'), false),
    uid: accountId('Its number. By default the host picks one.'),
    group: existingAccount('Its primary group.'),
    groups: list(existingAccount('Groups that it is added to. It stays in any others.')),
    comment: refine(oneLine('The full name, or what the account is for.'), passwdField),
    home: refine(absolutePath('Its home folder.'), passwdField),
    create_home: flag('Whether the home folder is made. By default it is, unless the account is `system`.'),
    shell: refine(absolutePath('Its login shell.'), passwdField),
    password: refine(oneLine('The hash of its password, as `openssl passwd -6` prints it; `*` for none.'), checkHash),
    locked: flag('Whether its password is locked. SSH keys go on working where sshd uses PAM.'),
    expires: refine(oneLine('The first day on which it cannot log in, as `2031-12-31` in UTC, or `never`.'), (day) => {
      expiryDay(day);
      return day;
    }),
    remove_home: withFallback(flag('With `state: absent`, also removes its home.'), false),
  },
  shorthand: 'name',
  nature: () => 'resource',
  label: ({ name, state }) => `user ${name}${state === 'absent' ? ' absent' : ''}`,
  claims,
  needs: ({ name, state, group = name, groups = [] }) =>
    state === 'absent' ? [] : [group ?? [], groups].flat().map((one) => `group:${one}`),
  work,
});

function claims({ name, state, uid, group, comment, home, shell, password, locked, expires }: Partial<User>): Claim[] {
  if (name === undefined) return [];
  // A conflict shows its attributes.
  const hidden = password && `a hash with the digest ${textBlob(password).digest.slice(0, 8)}`;
  const attributes = { state, uid: uid?.toString(), group, comment, home, shell, locked: locked?.toString() };
  const account = { identity: `user:${name}`, attributes: { ...attributes, expires, password: hidden } };
  if (state === 'absent' || (group ?? name) !== name) return [account];
  return [account, { identity: `group:${name}`, part: 'of its user', whole: { state } }];
}

function work(fields: User, context: WorkContext): Work {
  const { name, system, uid, group, groups = [], comment, home, shell, password, locked } = fields;
  const entry = observeEntry('passwd', name);
  if (fields.state === 'absent') {
    return {
      libraries: [userLibrary],
      observe: { entry },
      check: 'entry_check_absent "$entry"',
      action: sh`user_remove ${name} ${fields.remove_home}`,
    };
  }
  if (fields.remove_home) throw new FieldError('"remove_home" needs "state: absent"', { field: 'remove_home' });
  const folder = fields.create_home ?? (!system && 'usual');
  const wish = [name, system, uid, group, comment, home, shell, folder, password, locked?.toString()];
  const expiry = fields.expires && expiryDay(fields.expires);
  const memberships = groups.map((one, index) => [`membership${index}`, observeEntry('group', one)] as const);
  const readsShadow = (password ?? locked ?? expiry) !== undefined;
  const unobserved = `${group ? '' : 'primary=; '}${readsShadow ? '' : 'shadow=; '}`;
  const settings = `${unobserved}${sh`user_wish ${wish} ${expiry} ${hasDeclaredOwner(home ?? `/home/${name}`, context)} ${groups}`}`;
  return {
    libraries: [userLibrary],
    observe: {
      entry,
      ...(readsShadow && { shadow: observeEntry('shadow', name) }),
      ...(group && { primary: observeEntry('group', group) }),
      ...Object.fromEntries(memberships),
    },
    check: `${settings}; user_check ${memberships.map(([variable]) => `"$${variable}"`).join(' ')}`,
    action: `${settings}; user_apply`,
  };
}

/** An account that is confined to its home, as for sftp, must not own it. */
function hasDeclaredOwner(home: string, context: WorkContext): boolean {
  return context
    .claimsBelow(posix.dirname(home))
    .some(
      ({ identity, attributes, whole }) => identity === `path:${home}` && (whole ?? attributes)?.owner !== undefined,
    );
}

function passwdField(value: string): string {
  if (value.includes(':')) throw new FieldError('a field of /etc/passwd cannot hold a colon');
  return value;
}

/** The message leaves the value out: it may well be the password itself. */
function checkHash(hash: string): string {
  if (/^(?:\*|\$\w+\$[^\s:]+)$/.test(hash)) return hash;
  throw new FieldError('expected the hash of a password, which starts like $6$ or $y$', {
    suggestion: 'Make one with "openssl passwd -6". To lock the account, write "locked: true".',
  });
}
