import type { Claim } from '../../model/task.ts';
import type { Library, Work } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import { readText } from '../../spec/decode.ts';
import { absolutePath, flag, list, oneLine, refine, required, text, withFallback } from '../fields/index.ts';
import { defineKind, FieldError, type Field, type Kind } from '../fields/kind.ts';
import { exactlyOne } from '../fields/alternatives.ts';
import { stateField, type State } from '../fields/state.ts';
import { accountsLibrary, observeEntry, ownName, reportLibrary } from './accounts.ts';
import sshd from './authorized-key-sshd.sh';
import source from './authorized-key.sh';
import { checkKeyOptions, parsePublicKeys, type PublicKey } from './public-key.ts';

interface AuthorizedKey {
  readonly user: string;
  readonly key: readonly (readonly PublicKey[])[] | undefined;
  readonly source: readonly PublicKey[] | undefined;
  readonly options: readonly string[] | undefined;
  readonly exclusive: boolean;
  readonly path: string | undefined;
  readonly state: State;
}

const keysLibrary: Library = {
  name: 'authorized_key',
  source: `${source}\n${sshd}`,
  needs: [accountsLibrary, reportLibrary],
};

const keyFile: Field<readonly PublicKey[] | undefined> = {
  description: 'A local file with public keys, instead of `key`.',
  schema: { type: 'string' },
  syntax: 'local-path',
  read: (input) => parsePublicKeys(readText(input.localPath())),
  meaning: (keys) => keys?.map(keyLine),
};

export const authorizedKey: Kind = defineKind<AuthorizedKey>({
  name: 'authorized_key',
  description: `Lets SSH keys log in to an account.

A key is known by its key data, so a changed comment is no difference, and changed options replace its line. One key may be listed several times with different options. urk warns where sshd would ignore the file, for its permissions or for \`AuthorizedKeysFile\`, and where authorized_keys2 still holds a key that is to go. Links that the account has planted in its home are not followed to other accounts' files.`,
  example: `- user: release
- authorized_key:
    user: release
    key: ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIOk2d9V0mXcQ1uYp7sT4bLr8hN3fWzA6eJxKiG5oCvDq pipeline
    options: [restrict, 'from="10.0.0.0/8"']`,
  fields: {
    user: required(ownName('The account.')),
    key: list(refine(text('Public keys: one a line, or a list.'), parsePublicKeys, (keys) => keys.map(keyLine))),
    source: keyFile,
    options: list(refine(oneLine("sshd's options for each of these keys, in place of their own."), checkKeyOptions)),
    exclusive: withFallback(flag('Whether all other keys are removed.'), false),
    path: absolutePath('The file, if it is not .ssh/authorized_keys in the home. A new one belongs to root.'),
    state: stateField('Whether the keys are there.'),
  },
  nature: () => 'resource',
  label(fields) {
    const names = keysOf(fields).map(({ comment, data }) => comment ?? `...${data.slice(-12)}`);
    const what = names.length === 1 ? names[0] : `${names.length} keys`;
    return `authorized_key ${fields.user}: ${what}${fields.state === 'absent' ? ' absent' : ''}`;
  },
  claims,
  needs: ({ user, path }) => [user && `user:${user}`, path && `path:${path}`].flatMap((one) => one ?? []),
  conflict: (first, second) => contradiction(first, second) ?? contradiction(second, first),
  work,
});

function keysOf({ key = [], source: fromFile = [], options }: Partial<AuthorizedKey>): PublicKey[] {
  const keys = [...key.flat(), ...fromFile].map((one) => ({ ...one, options: options?.join(',') ?? one.options }));
  return [...new Map(keys.map((one) => [`${one.data} ${one.options ?? ''}`, one])).values()];
}

function keyLine({ options, type, data, comment }: PublicKey): string {
  return [options, type, data, comment].filter(Boolean).join(' ');
}

function claims({ user, path }: Partial<AuthorizedKey>): Claim[] {
  return user === undefined ? [] : [{ identity: `authorized_key:${path ?? user}` }];
}

function contradiction(first: AuthorizedKey, second: AuthorizedKey): string | undefined {
  const [own, other] = [optionsByKey(first), optionsByKey(second)];
  for (const [data, options] of other) {
    const same = own.get(data);
    const name = `the key ending in ${data.slice(-12)}`;
    if (same !== undefined && first.state !== second.state) return `one adds ${name}, the other removes it`;
    if (second.state === 'absent') continue;
    if (same !== undefined && same !== options) return `they give ${name} different options`;
    if (same === undefined && first.exclusive) return `one is exclusive, and would remove ${name}`;
  }
  return undefined;
}

function optionsByKey(fields: AuthorizedKey): Map<string, string> {
  const lists = new Map<string, string[]>();
  for (const { data, options = '' } of keysOf(fields)) lists.set(data, [...(lists.get(data) ?? []), options]);
  return new Map([...lists].map(([data, list]) => [data, list.sort().join('\n')]));
}

function work(fields: AuthorizedKey): Work {
  const { user, path, state, exclusive } = fields;
  exactlyOne(fields, ['key', 'source']);
  const keys = keysOf(fields);
  // With `exclusive`, an empty value would lock everybody out.
  if (keys.length === 0) throw new FieldError('there is no key in it', { field: fields.key ? 'key' : 'source' });
  if (exclusive && state === 'absent') throw new FieldError('absent keys cannot be exclusive', { field: 'exclusive' });
  const wish = sh`keys_wish ${user} ${path} ${state} ${exclusive} ${keys.map(keyLine).join('\n')}`;
  return {
    libraries: [keysLibrary],
    observe: { entry: observeEntry('passwd', user) },
    check: `${wish}; keys_check`,
    action: `${wish}; keys_apply`,
  };
}
