import { unescape } from 'node:querystring';
import type { Library } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import { flag, integer, oneLine, refine, unhashed, withFallback } from '../fields/index.ts';
import { expected } from '../fields/field.ts';
import remoteSource from './git-remote.sh';
import source from './git.sh';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { observeLibrary, pathsLibrary } from './filesystem/libraries.ts';
import { managedPath, requireExactPath } from '../fields/path-fields.ts';
import { stateField } from '../fields/state.ts';

const remoteLibrary: Library = { name: 'git_remote', source: remoteSource };
const libraries: readonly Library[] = [{ name: 'git', source, needs: [observeLibrary, pathsLibrary, remoteLibrary] }];

export const git: Kind = defineKind({
  name: 'git',
  description: `Keeps a checkout of a git repository at a branch, tag or commit.

Every run asks the remote where a branch or tag is; a full commit id needs no network. Local changes are left alone while the checkout is at the right commit, and make the step fail when it has to move, unless \`force\` is set. Use \`as\` to check out as another account: git refuses a checkout that belongs to someone else. A password in an http URL is not stored in the checkout.`,
  example: `- git:
    url: http://git.example.com/app.git
    path: /srv/example/app
    ref: v1.0`,
  fields: {
    url: refine(oneLine('The repository.'), (url) => {
      if (url.startsWith('-')) throw expected('the address of a repository', url);
      return url;
    }),
    path: managedPath('The checkout on the host.'),
    ref: refine(oneLine("A branch, tag or commit. The remote's default branch if not given."), (ref) => {
      if (/^[-+]|[\s~^:?*[\\\p{Cc}]|\.\.|@\{/u.test(ref)) throw expected('a branch, tag or commit', ref);
      return ref;
    }),
    depth: unhashed(integer('Fetch only this many commits of history.', { minimum: 1 })),
    submodules: withFallback(flag('Check out its submodules too.'), false),
    force: withFallback(
      flag('Discard local commits, and changes to tracked files, in submodules too; changes count as drift.'),
      false,
    ),
    state: stateField('`absent` removes the checkout, unless it holds local work.'),
  },
  nature: () => 'resource',
  label: ({ url = '', path, ref, state }) =>
    state === 'absent'
      ? `git ${path.normal} absent`
      : `git ${splitCredentials(url).address}${ref ? ` ${ref}` : ''} to ${path.normal}`,
  claims({ path, url, ref, state }) {
    if (!path) return [];
    const identity = `path:${path.normal}`;
    if (state === 'absent') return [{ identity, whole: { exists: 'no' } }];
    const attributes = { url: url && splitCredentials(url).address, ref };
    return [
      {
        identity,
        attributes,
        tree: true,
        whole: { exists: state && 'yes', type: 'directory', content: 'a directory' },
      },
    ];
  },
  needs: ({ path }) => ['package:git', ...(path ? [`path:${path.normal}`] : [])],
  work({ url, path, ref, depth, force, submodules, state }) {
    const checkout = sh`git_path=${path.normal} git_force=${force}`;
    if (state === 'absent') {
      requireExactPath(path, 'remove');
      return { libraries, check: sh`check_absent ${path.normal}`, action: `${checkout}; remove_git` };
    }
    if (url === undefined) throw new FieldError('"url" is needed');
    const { address, credentials } = splitCredentials(url);
    const remote = sh`git_url=${address} git_credentials=${credentials} git_ref=${ref === 'HEAD' ? '' : ref}`;
    const settings = `${checkout} ${remote} ${sh`git_depth=${depth} git_submodules=${submodules}`}`;
    const [check, action] = [`${settings}; check_git`, `${settings}; update_git`];
    // The action checks its own result, against the commit that it fetched.
    return { libraries, isolate: 'all', check, action, recheck: false };
  },
});

/** The credentials come in the format of git's credential helpers. */
function splitCredentials(url: string): { address: string; credentials?: string } {
  const [, scheme, user = '', password = '', rest] = /^(https?:\/\/)([^/:]*)(?::([^/]*))?@(.*)$/i.exec(url) ?? [];
  if (scheme === undefined) return { address: url };
  return { address: scheme + rest, credentials: `username=${unescape(user)}\npassword=${unescape(password)}\n` };
}
