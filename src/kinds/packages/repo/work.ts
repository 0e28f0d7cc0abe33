import type { Library, Work } from '../../../model/work.ts';
import { sh } from '../../../model/quote.ts';
import { FieldError, type WorkContext } from '../../fields/kind.ts';
import { editWork } from '../../files/edit/work.ts';
import { writeLibrary } from '../../files/filesystem/libraries.ts';
import { atMostOne } from '../../fields/alternatives.ts';
import { downloadCommand, requestLibrary } from '../../network/request.ts';
import { managerLibrary } from '../managers/manager.ts';
import { apkLines, aptSource, componentsOf, dnfRepo, hasKey, isFlat, type Repo } from './formats.ts';
import source from './repo.sh';
import twins from './twins.sh';

const repoLibrary: Library = {
  name: 'repo',
  source: `${source}\n${twins}`,
  needs: [managerLibrary, writeLibrary, requestLibrary],
};

export function repoWork(repo: Repo, context: WorkContext): Work {
  const { state, url, key_url, suite } = repo;
  const { sensitive } = context;
  if (state === 'present') checkFields(repo);
  const isPrivate = sensitive || /^[^/]*\/\/[^/]*@/.test(url ?? '');
  const apk = editWork({ path: '/etc/apk/repositories', shape: 'block', state, lines: apkLines(repo), create: true });
  const texts = state === 'present' ? [aptSource(repo), dnfRepo(repo)] : ['', ''];
  const wish = sh`repo_wish ${repo.name} ${apkKeyName(repo)} ${isPrivate} ${hasKey(repo)} ${texts}`;
  const work = (check: string, action: string): Work => ({
    libraries: [repoLibrary, ...(apk.libraries ?? [])],
    observe: apk.observe,
    check: `if ${wish}; then ${check}; if [ "$manager" = apk ]; then ${apk.check}; fi; else cannot_look "$manager_missing"; fi`,
    action: `${wish} || fail_unchanged "$manager_missing"; ${action}; if [ "$manager" = apk ]; then ${apk.action}; fi`,
  });
  if (state === 'absent') return work('repo_check_absent', 'note_change; repo_remove');

  const key = repo.key ?? repo.key_file;
  const digest = key?.digest ?? repo.key_sha256;
  const producer = key_url === undefined ? 'receive' : downloadCommand({ url: key_url, sensitive });
  const steps = [
    !suite &&
      sh`[ "$manager" != apt ] || fail_unchanged ${'apt needs a "suite", such as {{ facts.os.version_codename }}'}`,
    repo.insecure && `[ "$manager" != apk ] || fail_unchanged 'apk cannot trust one repository without a key'`,
    hasKey(repo) && `${sh`repo_fetch_key ${digest}`} ${producer}`,
    'repo_write',
  ];
  const prepare = twinsWish(repo, context);
  return {
    ...work(`${prepare}; ${sh`repo_check ${digest}`}`, [prepare, ...steps].filter(Boolean).join('; ')),
    isolate: key_url === undefined ? undefined : 'action',
    content: key && { open: () => key },
  };
}

/** An entry that another step keeps is never taken over: the two would undo each other on every run. */
function twinsWish(repo: Repo, context: WorkContext): string {
  const repos = context.claimsOf('repo').filter(({ attributes }) => attributes?.state === 'present');
  const spared = [
    ...repos
      .map(({ identity }) => identity.slice('repo:'.length))
      .flatMap((name) => [`/etc/apt/sources.list.d/${name}.sources`, `/etc/yum.repos.d/${name}.repo`]),
    ...['/etc/apt', '/etc/yum.repos.d', '/etc/apk']
      .flatMap((folder) => context.claimsBelow(folder))
      .filter(({ whole }) => whole?.exists === 'yes')
      .map(({ identity }) => identity.slice('path:'.length)),
  ];
  const lists = [repo.suite, componentsOf(repo), repo.architectures].map((words) => words?.join(' '));
  return sh`twins_wish ${repo.url} ${lists} ${repo.insecure} ${spared.join('\n')}`;
}

function checkFields(repo: Repo): void {
  const { suite, components = [] } = repo;
  if (repo.url === undefined) throw new FieldError('a repo needs a "url"');
  atMostOne(repo, ['key', 'key_file', 'key_url']);
  if (repo.key_sha256 && !repo.key_url) throw new FieldError('"key_sha256" needs "key_url"', { field: 'key_sha256' });
  if (repo.insecure && hasKey(repo)) throw new FieldError('an insecure repo uses no key', { field: 'insecure' });
  if (suite?.length === 0) throw new FieldError('the list of suites is empty', { field: 'suite' });
  if (!suite?.some(isFlat)) return;
  if (components.length > 0) {
    throw new FieldError('a flat repository, whose suite ends in /, has no components', { field: 'components' });
  }
  if (!suite.every(isFlat)) {
    throw new FieldError('a suite that ends in / cannot share a repo with one that does not', { field: 'suite' });
  }
}

function apkKeyName({ name, key_name, key_url = '' }: Repo): string {
  return key_name ?? /\/(\w[\w.@+-]*\.pub)$/.exec(key_url)?.[1] ?? `${name}.rsa.pub`;
}
