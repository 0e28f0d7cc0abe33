import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/** `root`; `proc`, to run steps on this machine; `hosts`, for disposable hosts; or the name of a Debian package to have on this machine. */
export type Need = string;

export class Skipped extends Error {}

export const hasProc = existsSync('/proc/self/stat');

const hostTools = ['mmdebstrap', 'dpkg-dev', 'iproute2', 'openssh-client', 'util-linux'];
const isRoot = process.getuid?.() === 0;
const abilities = ['root', 'proc'];
const present = new Set<string>();

/** Ends the current test (or, from a `before` hook, every test of the suite) as skipped. */
export function skip(reason: string): never {
  throw new Skipped(reason);
}

export function meet(needs: Need[]): void {
  for (const need of needs) {
    if ((need === 'root' || need === 'hosts') && !isRoot) skip('needs root');
    if ((need === 'proc' || need === 'hosts') && !hasProc) skip('needs Linux with /proc');
    if (need === 'hosts' && !isBookworm()) skip('disposable hosts are built from the apt sources of Debian 12');
  }
  needPackages(...needs.flatMap((need) => (need === 'hosts' ? hostTools : abilities.includes(need) ? [] : [need])));
}

/** Installs the missing Debian packages when run as root, and skips otherwise. */
export function needPackages(...names: string[]): void {
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  if (!isRoot || spawnSync('apt-get', ['--version']).error) skip(`needs the Debian packages ${missing.join(', ')}`);
  const install = 'apt-get -o DPkg::Lock::Timeout=300 install -qy --no-install-recommends "$@"';
  const script = `${install} || { apt-get -q update && ${install}; }`;
  const result = spawnSync('flock', ['/var/lock/urk-test-apt', 'sh', '-c', script, 'sh', ...missing], {
    encoding: 'utf8',
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
  });
  if (result.status !== 0) throw new Error(`Cannot install ${missing.join(', ')}:\n${result.stdout}${result.stderr}`);
}

function isInstalled(name: string): boolean {
  if (present.has(name)) return true;
  const { stdout } = spawnSync('dpkg-query', ['-Wf', '${db:Status-Status}\n', name], { encoding: 'utf8' });
  if (/^installed$/m.test(stdout ?? '')) present.add(name);
  return present.has(name);
}

function isBookworm(): boolean {
  return process.platform === 'linux' && /^VERSION_CODENAME=bookworm$/m.test(readFileSync('/etc/os-release', 'utf8'));
}
