import type { Library } from '../../model/work.ts';
import { ownName } from '../accounts/accounts.ts';
import { oneLine, refine, type OptionalField } from '../fields/index.ts';
import { expected } from '../fields/field.ts';
import { FieldError } from '../fields/kind.ts';
import initScripts from './init-scripts.sh';
import service from './service.sh';
import install from './systemd-install.sh';
import userManager from './systemd-user.sh';
import systemd from './systemd.sh';

export const serviceLibrary: Library = {
  name: 'service',
  source: [service, systemd, install, userManager, initScripts].join('\n'),
};

const UNIT_TYPE = /\.(?:timer|socket|path|target|mount|automount|swap|slice)$/;
const UNIT_FOLDERS = ['/etc/systemd/system', '/lib/systemd/system', '/usr/lib/systemd/system'];
/** Where the name of a service gives no hint at its package. */
const PACKAGES: ReadonlyMap<string, readonly string[]> = new Map([
  ['ssh', ['openssh', 'openssh-server']],
  ['sshd', ['openssh', 'openssh-server']],
  ['crond', ['cronie']],
  ['named', ['bind', 'bind9']],
  ['mysql', ['mariadb-server', 'default-mysql-server']],
  ['mariadb', ['default-mysql-server']],
  ['docker', ['docker.io', 'moby-engine']],
  ['smbd', ['samba']],
  ['smb', ['samba']],
  ['nfs', ['nfs-utils']],
]);

/** Without `.service`, so that both spellings are one identity and the name suits every init system. */
export function serviceName(description: string): OptionalField<string> {
  return refine(oneLine(description), (written) => {
    const name = written.replace(/\.service$/, '');
    if (!/^\w[\w:.\\-]*(?:@[\w:.\\-]*)?$/.test(name) || name.length > 240) {
      throw expected('the name of a service', written);
    }
    if (name.replace(UNIT_TYPE, '').endsWith('@')) {
      throw new FieldError(`${written} is a template, not a service`, {
        suggestion: `Name an instance of it, such as ${written.replace('@', '@main')}.`,
      });
    }
    return name;
  });
}

export const unitUser: OptionalField<string> = ownName(
  "The account whose own systemd has the unit, as for `systemctl --user`. To start or enable one, urk lets the account's systemd run without a login (`loginctl enable-linger`).",
);

/** The packages and files that may bring the service. */
export function serviceNeeds(name: string, user?: string): string[] {
  const base = name.replace(UNIT_TYPE, '');
  // A timer or socket also needs the service that it starts, and an instance its template.
  const units = [base === name ? [] : [name], `${base}.service`]
    .flat()
    .flatMap((unit) => [unit, unit.replace(/@.*\./, '@.')]);
  if (user !== undefined) {
    const folders = ['/etc/systemd/user', `${user === 'root' ? '' : '/home'}/${user}/.config/systemd/user`];
    const files = units.flatMap((unit) => folders.map((folder) => `path:${folder}/${unit}`));
    return [`user:${user}`, 'package:libpam-systemd', ...new Set(files)];
  }
  const program = base.replace(/@.*/, '');
  const stem = program.replace(/-.*/, '');
  const packages = [program, stem, stem.replace(/d$/, ''), `${stem}-*`, ...(PACKAGES.get(stem) ?? [])];
  const paths = [
    ...units.flatMap((unit) => UNIT_FOLDERS.flatMap((folder) => [`${folder}/${unit}`, `${folder}/${unit}.d/*`])),
    ...['init.d', 'conf.d', 'default', 'sysconfig'].map((folder) => `/etc/${folder}/${program}`),
  ];
  return [...new Set([...packages.map((one) => `package:${one}`), ...paths.map((path) => `path:${path}`)])];
}
