import type { Claim } from '../../model/task.ts';
import {
  absolutePath,
  choice,
  flag,
  list,
  localFile,
  oneLine,
  refine,
  unhashed,
  withFallback,
} from '../fields/index.ts';
import { expected } from '../fields/field.ts';
import { defineKind, type Kind } from '../fields/kind.ts';
import { adviseChecksum, checksum, httpUrl, requestFields, withoutCredentials } from '../network/request-fields.ts';
import { VERSION_OF_FILE } from './declared.ts';
import { lockTimeout, packageName } from './managers/manager.ts';
import { fileKey, packageWork, type Package } from './package-work.ts';

const SETTINGS = ['repo:*', 'path:/etc/apt/*', 'path:/etc/yum.repos.d/*', 'path:/etc/apk/*'];

export const packageKind: Kind = defineKind<Package>({
  name: 'package',
  description: `Installs, holds or removes packages with apt, dnf, yum or apk.

Adjacent package steps act in one transaction. Nothing is asked, and edited configuration files are kept. The package lists are refreshed before an installation if they are missing, a day old, or older than a change to the repositories. A name counts as installed when an installed package provides it. An installed package is never upgraded unless \`version\` or \`default_release\` asks for it; see \`upgrade\`. One that came as a dependency is marked as wanted, so that no autoremove takes it.

No transaction undoes another \`package\` step of the play: it leaves out a recommended package that is declared absent, and fails rather than remove a declared one. [Back ends](back-ends.md#packages) has the details.

With \`source\`, \`url\` or \`path\` it keeps the version in a .deb or .rpm file, and takes its dependencies from the repositories. Give \`name\` too, so that other steps know of it. With \`name\` and \`version\`, a host that has that version already is left alone without a transfer.`,
  example: `- package: [cron, procps]
- package: { name: telnet, state: absent }`,
  fields: {
    name: list(packageName('A package, or a list of them. Only a package from a file can do without.')),
    state: withFallback(choice('Whether it is installed.', ['present', 'absent']), 'present'),
    version: refine(
      oneLine(
        'The version to install, up or down. The epoch and the release may be left out; a last `*` matches any rest.',
      ),
      checkVersion,
    ),
    hold: flag('Whether upgrades leave it alone. A step changes a held package only if it gives this field.'),
    purge: withFallback(flag('With `state: absent`, also removes its configuration files.'), false),
    recommends: flag("Whether recommended packages are installed with it. By default the host's setting holds."),
    remove_others: unhashed(
      flag(
        'Whether packages that depend on a removed one, or conflict with an installed one, may go too. By default they go, with a warning.',
      ),
    ),
    default_release: refine(
      oneLine(
        'For apt: the release to prefer for it and its dependencies, such as `bookworm-backports`. A version from another release is upgraded.',
      ),
      checkRelease,
    ),
    source: localFile('A local .deb or .rpm file.'),
    url: httpUrl('A .deb or .rpm file that the host downloads, once for each URL and checksum.'),
    path: absolutePath('A .deb or .rpm file that is on the host.'),
    sha256: checksum('The digest that the file must have.'),
    ...requestFields,
    lock_timeout: lockTimeout,
  },
  shorthand: 'name',
  nature: () => 'resource',
  expand: (fields) =>
    fields.name && fileKey(fields) === undefined
      ? [...new Set(fields.name)].map((name) => ({ ...fields, name: [name] }))
      : [fields],
  label: ({ name, state, version, url, path }) =>
    ['package', ...(name ?? [url ? withoutCredentials(url) : (path ?? 'from a file')]), version]
      .concat(state === 'absent' ? 'absent' : [])
      .filter(Boolean)
      .join(' '),
  claims,
  needs: ({ name = [], path }) => [
    ...SETTINGS,
    ...name.map((one) => `debconf:${one}/*`),
    ...(path === undefined ? [] : [`path:${path}`]),
  ],
  advise: ({ state }, written) => (state === 'absent' ? [] : adviseChecksum(written)),
  conflict,
  work: packageWork,
});

function claims(fields: Partial<Package>): Claim[] {
  const { name = [], state, hold } = fields;
  const version = fileKey(fields) === undefined || state === 'absent' ? fields.version : VERSION_OF_FILE;
  return name.map((one) => ({ identity: `package:${one}`, attributes: { state, hold: hold?.toString(), version } }));
}

function checkVersion(version: string): string {
  if (!/^\w[\w.+:~^-]*\*?$/.test(version)) throw expected('a version such as 1.22.1-9 or 1.22.*', version);
  return version;
}

function checkRelease(release: string): string {
  if (!/^\w[\w.+/=-]*$/.test(release)) throw expected('the name of a release, such as bookworm-backports', release);
  return release;
}

function conflict(first: Package, second: Package): string | undefined {
  if (first.state !== second.state) return `one wants it ${first.state}, the other ${second.state}`;
  if (first.hold === !second.hold && second.hold !== undefined) return 'one holds it, the other does not';
  if (first.state === 'absent') return undefined;
  if (differ(fileKey(first), fileKey(second))) return 'they install it from different files';
  if (differ(first.default_release, second.default_release)) return 'they install it from different releases';
  const [one, other] = [first.version, second.version];
  if (one === undefined || other === undefined || covers(one, other) || covers(other, one)) return undefined;
  return `one wants version ${one}, the other ${other}`;
}

function differ(one: string | undefined, other: string | undefined): boolean {
  return one !== undefined && other !== undefined && one !== other;
}

/** As `version_matches` on the host. */
function covers(wanted: string, version: string): boolean {
  return [version, version.replace(/^\d+:/, '')].some((form) =>
    wanted.endsWith('*') ? form.startsWith(wanted.slice(0, -1)) : [form, form.replace(/-[^-]*$/, '')].includes(wanted),
  );
}
