import { textBlob } from '../../fields/index.ts';
import type { Blob } from '../../fields/kind.ts';
import type { State } from '../../fields/state.ts';

export interface Repo {
  readonly name: string;
  readonly url: string | undefined;
  readonly suite: readonly string[] | undefined;
  readonly components: readonly string[] | undefined;
  readonly architectures: readonly string[] | undefined;
  readonly key: Blob | undefined;
  readonly key_file: Blob | undefined;
  readonly key_url: string | undefined;
  readonly key_sha256: string | undefined;
  readonly key_name: string | undefined;
  readonly insecure: boolean;
  readonly state: State;
}

export function hasKey({ key, key_file, key_url }: Repo): boolean {
  return (key ?? key_file ?? key_url) !== undefined;
}

export function isFlat(suite: string): boolean {
  return suite.endsWith('/');
}

/** apt refuses every command over an ordinary suite with none. */
export function componentsOf({ suite = [], components = [] }: Partial<Repo>): readonly string[] {
  return components.length > 0 || suite.some(isFlat) ? components : ['main'];
}

/** In the deb822 format. With a key, it ends where the host adds the key's path. */
export function aptSource(repo: Repo): string {
  const { url, suite = [], architectures = [], insecure } = repo;
  const components = componentsOf(repo);
  return joinLines([
    ...keyOrigin(repo),
    'Types: deb',
    `URIs: ${url}`,
    `Suites: ${suite.join(' ')}`,
    components.length > 0 && `Components: ${components.join(' ')}`,
    architectures.length > 0 && `Architectures: ${architectures.join(' ')}`,
    insecure && 'Trusted: yes',
    hasKey(repo) && 'Signed-By: ',
  ]);
}

/** With a key, it ends where the host adds the key's path. */
export function dnfRepo(repo: Repo): string {
  const { name, url, insecure } = repo;
  return joinLines([
    ...keyOrigin(repo),
    `[${name}]`,
    `name=${name}`,
    `baseurl=${url}`,
    'enabled=1',
    `gpgcheck=${insecure ? 0 : 1}`,
    hasKey(repo) && 'gpgkey=file://',
  ]);
}

/** A block of /etc/apk/repositories, with its markers. */
export function apkLines(repo: Repo): string[] {
  return [`# BEGIN urk repo ${repo.name}`, ...keyOrigin(repo), repo.url ?? '', `# END urk repo ${repo.name}`];
}

/** Makes another `key_url` a difference, without showing one that holds a token. */
function keyOrigin({ key_url }: Repo): string[] {
  return key_url === undefined ? [] : [`# key origin ${textBlob(key_url).digest.slice(0, 16)}`];
}

function joinLines(lines: readonly (string | false | undefined)[]): string {
  return lines.filter(Boolean).join('\n');
}
