import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mustRun } from '../support/process.ts';
import { aptRepository, debianBase } from './apt.ts';
import { cached, scriptText } from './cache.ts';
import { bootCommand, support } from './boot.ts';
import { systems, type System } from './systems.ts';

/** `sudo` needs no password for sudo, `password` does, and `plain` has no sudo. BusyBox has `root` and `plain`. */
export const users = { root: 'root', sudo: 'deploy', password: 'admin', plain: 'guest' } as const;
/** Of every account but root. */
export const password = 'correct horse';

export type HostKind = 'debian' | 'busybox' | 'systemd';

/** The layers of a host's root, topmost first. */
export async function imageLayers(
  kind: HostKind,
  installed: string[],
  system: System = systems.debian12,
): Promise<string[]> {
  const { suite, swap, cron }: System = kind === 'busybox' ? systems.debian12 : system;
  const key = readFileSync(`${await clientKey()}.pub`, 'utf8').trim();
  let layers = await addLayer([await debianBase(suite)], scriptText('debian.sh'), [key, password]);
  const install = async (packages: string[]) =>
    addLayer(layers, scriptText('install.sh'), packages, await aptRepository(packages, suite));
  if (kind === 'busybox') {
    layers = await install(['busybox-static', 'dropbear-bin']);
    return [join((await addLayer(layers, scriptText('busybox.sh'), []))[0]!, 'busybox')];
  }
  if (swap) {
    layers = await install(swap.packages);
    layers = await addLayer(layers, swap.script, []);
  }
  if (kind === 'systemd') layers = await install(['systemd', 'systemd-sysv', 'dbus', cron]);
  const wanted = installed.map((name) => (name === 'cron' ? cron : name));
  return wanted.length > 0 ? install(wanted.toSorted()) : layers;
}

/** The private key that every account of every host accepts. */
export async function clientKey(): Promise<string> {
  return join(await cached('client', 'ed25519', (folder) => generateKey(join(folder, 'key'))), 'key');
}

export function generateKey(path: string): Promise<string> {
  return mustRun('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-C', 'urk-test', '-f', path]);
}

/** A copy of the kernel-wide settings, which hosts get as plain files in place of the real ones. */
export function sysctlCopy(): Promise<string> {
  // Some are write-only, so cp always reports errors.
  const script = 'cp -r /proc/sys/kernel /proc/sys/vm /proc/sys/fs . 2>/dev/null; test -s kernel/ostype';
  return cached('sysctl', script, (cwd) => mustRun('sh', ['-c', script], { cwd }));
}

/** Runs a script as the first process of a host without a network, and keeps what it wrote. */
async function addLayer(layers: string[], script: string, args: string[], repository?: string): Promise<string[]> {
  const sysctls = await sysctlCopy();
  const layer = await cached('layer', [layers, script, args], async (folder) => {
    const state = `${folder}.state`;
    rmSync(state, { recursive: true, force: true });
    mkdirSync(state);
    const mounts = repository ? `${repository} ${support}/apt ro\n` : '';
    writeFileSync(join(state, 'mounts'), mounts);
    await mustRun(...bootCommand({ name: 'image', state, layers, sysctls }, ['sh', '-ec', script, 'sh', ...args]));
    renameSync(join(state, 'upper'), folder);
    rmSync(state, { recursive: true });
  });
  return [layer, ...layers];
}
