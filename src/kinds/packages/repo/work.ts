import type { Library, Work } from '../../../model/work.ts';
import { sh } from '../../../model/quote.ts';
import { FieldError, type WorkContext } from '../../fields/kind.ts';
import { editWork } from '../../files/edit/work.ts';
import { writeLibrary } from '../../files/filesystem/libraries.ts';
import { atMostOne } from '../../fields/alternatives.ts';
import { downloadCommand, requestLibrary } from '../../network/request.ts';
import { managerLibrary } from '../managers/manager.ts';
import { apkLines, aptSource, dnfRepo, hasKey, type Repo } from './formats.ts';
import source from './repo.sh';

const repoLibrary: Library = { name: 'repo', source, needs: [managerLibrary, writeLibrary, requestLibrary] };
const NO_MANAGER = "'this host has none of apt, dnf, yum and apk'";

export function repoWork(repo: Repo, { sensitive }: WorkContext): Work {
  const { state, url, key_url, suite } = repo;
  if (state === 'present') checkFields(repo);
  const mode = sensitive || /^[^/]*\/\/[^/]*@/.test(url ?? '') ? '0600' : '0644';
  const path = '/etc/apk/repositories';
  const apk = editWork({ path, shape: 'block', state, lines: apkLines(repo), create: true });
  const texts = state === 'present' ? [aptSource(repo), dnfRepo(repo)] : ['', ''];
  const wish = sh`repo_wish ${repo.name} ${apkKeyName(repo)} ${mode} ${texts}`;
  const work = (check: string, action: string): Work => ({
    libraries: [repoLibrary, ...(apk.libraries ?? [])],
    observe: apk.observe,
    check: `if ${wish}; then ${check}; if [ "$manager" = apk ]; then ${apk.check}; fi; else drift ${NO_MANAGER}; fi`,
    action: `${wish} || fail ${NO_MANAGER}; ${action}; if [ "$manager" = apk ]; then ${apk.action}; fi`,
  });
  if (state === 'absent') return work('repo_check_absent', 'repo_remove');

  const key = repo.key ?? repo.key_file;
  const digest = key?.digest ?? repo.key_sha256;
  const producer = key_url === undefined ? 'receive' : downloadCommand({ url: key_url, sensitive });
  const steps = [
    !suite && sh`[ "$manager" != apt ] || fail ${'apt needs a "suite", such as {{ facts.os.version_codename }}'}`,
    repo.insecure && `[ "$manager" != apk ] || fail 'apk cannot trust one repository without a key'`,
    mode === '0600' && sh`[ "$manager" != apk ] || [ ! -f ${path} ] || set_attributes ${path} '' '' 0600`,
    hasKey(repo) && `${sh`repo_write_key ${digest}`} ${producer}`,
    sh`repo_write ${hasKey(repo)}`,
  ];
  return {
    ...work(sh`repo_check ${hasKey(repo)} ${digest}`, steps.filter(Boolean).join('; ')),
    isolate: key_url === undefined ? undefined : 'action',
    content: key && { open: () => key },
  };
}

function checkFields(repo: Repo): void {
  if (repo.url === undefined) throw new FieldError('a repo needs a "url"');
  atMostOne(repo, ['key', 'key_file', 'key_url']);
  if (repo.key_sha256 && !repo.key_url) throw new FieldError('"key_sha256" needs "key_url"', { field: 'key_sha256' });
  if (repo.insecure && hasKey(repo)) throw new FieldError('an insecure repo uses no key', { field: 'insecure' });
  if (repo.suite?.length === 0) throw new FieldError('the list of suites is empty', { field: 'suite' });
  if (repo.components?.length && repo.suite?.some((one) => one.endsWith('/'))) {
    throw new FieldError('a flat repository, whose suite ends in /, has no components', { field: 'components' });
  }
}

function apkKeyName({ name, key_name, key_url = '' }: Repo): string {
  return key_name ?? /\/(\w[\w.@+-]*\.pub)$/.exec(key_url)?.[1] ?? `${name}.rsa.pub`;
}
