import { appendFileSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { keyType } from '../basics/key-encoding.ts';
import { memo } from '../basics/memo.ts';
import { readSshFileIfAny } from '../basics/text-file.ts';
import type { SshSettings } from '../config/settings.ts';
import { hashedName, isAbout, parseKnownHosts, type KnownKey } from './known-hosts.ts';

/** The known_hosts files, each read once. */
export interface KnownHosts {
  lookUp(settings: SshSettings, name?: string): KnownKey[];
  record(settings: SshSettings, key: Buffer): void;
}

export function createKnownHosts(): KnownHosts {
  const keysIn = memo((file) => parseKnownHosts(readSshFileIfAny(file) ?? '', file));
  // Looking a name up costs one HMAC for every hashed line.
  const searches = memo((file) => memo((name) => keysIn(file).filter((known) => isAbout(known, name))));
  return {
    lookUp: (settings, name = knownName(settings)) =>
      [...settings.userKnownHosts, ...settings.globalKnownHosts].flatMap((file) => searches(file)(name)),
    record(settings, key): void {
      const [file] = settings.userKnownHosts;
      if (file === undefined || file === '/dev/null') return;
      const name = knownName(settings);
      const found = searches(file)(name);
      if (found.some((known) => known.key.equals(key))) return;
      const names = settings.isOn('hashknownhosts') ? hashedName(name) : name;
      found.push({ names, key, file, line: append(file, `${names} ${keyType(key)} ${key.toString('base64')}`) });
    },
  };
}

/** The name under which a host's key is filed. */
export function knownName({ hostKeyAlias, address, port }: SshSettings): string {
  return hostKeyAlias ?? (port === 22 ? address : `[${address}]:${port}`).toLowerCase();
}

/** OpenSSH also goes by what is filed without the port, unless a key is filed with it. */
export function portlessEntries(knownHosts: KnownHosts, settings: SshSettings): KnownKey[] {
  if (settings.hostKeyAlias || knownHosts.lookUp(settings).some(({ marker }) => marker === undefined)) return [];
  return knownHosts.lookUp(settings, settings.address.toLowerCase());
}

/** Returns the number of the new line. */
function append(file: string, line: string): number {
  const before = readSshFileIfAny(file) ?? '';
  const separator = before === '' || before.endsWith('\n') ? '' : '\n';
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    // A line in another encoding would damage a file that is in UTF-16.
    const isWide = before !== '' && readFileSync(file).includes(0);
    if (!isWide) appendFileSync(file, `${separator}${line}\n`, { mode: 0o600 });
  } catch {
    // A read-only file does not stop ssh either. The key holds for this run.
  }
  return (before + separator).split('\n').length;
}
