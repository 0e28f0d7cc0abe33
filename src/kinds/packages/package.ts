import type { Claim } from '../../model/task.ts';
import type { Library, Observer, Work } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import { choice, flag, list, oneLine, refine, required, withFallback } from '../fields/index.ts';
import { expected } from '../fields/field.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { lockTimeout, managerLibrary, packageName } from './managers/manager.ts';
import source from './package.sh';

interface Package {
  readonly name: readonly string[];
  readonly state: 'present' | 'absent';
  readonly version: string | undefined;
  readonly hold: boolean | undefined;
  readonly purge: boolean;
  readonly recommends: boolean | undefined;
  readonly lock_timeout: number;
}

export const packageLibrary: Library = { name: 'package', source, needs: [managerLibrary] };
const packageStates: Observer = { function: 'package_states', library: packageLibrary };

export const packageKind: Kind = defineKind<Package>({
  name: 'package',
  description: `Installs, holds or removes packages with apt, dnf, yum or apk.

Adjacent package steps act in one transaction. Nothing is asked, and edited configuration files are kept. The package lists are refreshed before an installation if they are missing, a day old, or older than a change to the repositories. A name counts as installed when an installed package provides it. An installed package is never upgraded unless \`version\` asks for it; see \`upgrade\`.`,
  example: `- package: [cron, procps]
- package: { name: telnet, state: absent }`,
  fields: {
    name: required(list(packageName('A package, or a list of them.'))),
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
    lock_timeout: lockTimeout,
  },
  shorthand: 'name',
  nature: () => 'resource',
  expand: (fields) => (fields.name ? [...new Set(fields.name)].map((name) => ({ ...fields, name: [name] })) : [fields]),
  label: ({ name, state, version }) =>
    ['package', ...name, version, state === 'absent' && 'absent'].filter(Boolean).join(' '),
  claims: ({ name = [], state, hold }): Claim[] =>
    name.map((one) => ({ identity: `package:${one}`, attributes: { state, hold: hold?.toString() } })),
  needs: () => ['repo:*', 'path:/etc/apt/*', 'path:/etc/yum.repos.d/*', 'path:/etc/apk/*'],
  conflict,
  work,
});

function work({ name: [name = ''], state, version, hold, purge, recommends, lock_timeout }: Package): Work {
  if (state === 'absent' && version !== undefined) {
    throw new FieldError('an absent package has no version', { field: 'version' });
  }
  if (state === 'absent' && hold) throw new FieldError('an absent package cannot be held', { field: 'hold' });
  if (state === 'present' && purge) throw new FieldError('"purge" needs "state: absent"', { field: 'purge' });
  const wish = [name, purge ? 'purged' : state, version ?? '-', hold ?? '-'].join(' ');
  return {
    libraries: [packageLibrary],
    observe: { seen: { observer: packageStates, key: name } },
    check: sh`package_check "$seen" ${wish}`,
    action: sh`package_apply ${lock_timeout} ${recommends?.toString()}`,
    batchItem: wish,
    isolate: 'action',
  };
}

function checkVersion(version: string): string {
  if (!/^\w[\w.+:~^-]*\*?$/.test(version)) throw expected('a version such as 1.22.1-9 or 1.22.*', version);
  return version;
}

function conflict(first: Package, second: Package): string | undefined {
  if (first.state !== second.state) return `one wants it ${first.state}, the other ${second.state}`;
  if (first.hold === !second.hold && second.hold !== undefined) return 'one holds it, the other does not';
  const [one, other] = [first.version, second.version];
  if (one === undefined || other === undefined || covers(one, other) || covers(other, one)) return undefined;
  return `one wants version ${one}, the other ${other}`;
}

/** As `version_matches` on the host. */
function covers(wanted: string, version: string): boolean {
  return [version, version.replace(/^\d+:/, '')].some((form) =>
    wanted.endsWith('*') ? form.startsWith(wanted.slice(0, -1)) : [form, form.replace(/-[^-]*$/, '')].includes(wanted),
  );
}
