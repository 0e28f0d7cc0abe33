import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { meet } from '../support/needs.ts';
import { hostAccess } from './access.ts';
import { aptRepository } from './apt.ts';
import { scriptText } from './cache.ts';
import { prepareDisk, snapshotDisk } from './disk.ts';
import { clientKey, generateKey, imageLayers, sysctlCopy, type HostKind } from './images.ts';
import { newLink } from './network.ts';
import { powerOn } from './power.ts';
import { knownHostsOf, sshConfigFor } from './ssh-config.ts';
import { defaultSystem, systems, type SystemName } from './systems.ts';
import { hostWorkspace } from './workspace.ts';

export interface HostOptions {
  kind?: HostKind;
  /** What a Debian host is made of. */
  system?: SystemName;
  /** Its host name and ssh alias. */
  name?: string;
  /** Debian packages that apt can install there, besides those in packages.txt. */
  packages?: string[];
  /** Debian packages that are installed already. */
  installed?: string[];
  /** Lines of sshd_config; on BusyBox, Dropbear's flags. */
  sshd?: string[];
  port?: number;
  /** Root's files, by absolute path, there before it boots. One that starts with `#!` is executable. */
  files?: Record<string, string>;
}

export type TestHost = Awaited<ReturnType<typeof startHost>>;

/** Boots a disposable host. It ends with this process, if not stopped before. */
export async function startHost(options: HostOptions = {}) {
  meet(['hosts']);
  const { kind = 'debian', system = defaultSystem, packages = [], installed = [], sshd = [], port = 22 } = options;
  const everywhere = scriptText('packages.txt').trim().split('\n');
  const [layers, repository, sysctls, identityFile, link] = await Promise.all([
    imageLayers(kind, installed, systems[system]),
    kind === 'busybox' ? undefined : aptRepository([...everywhere, ...packages], systems[system].suite),
    sysctlCopy(),
    clientKey(),
    newLink(),
  ]);
  const { address, address6, gateway } = link;
  const name = options.name ?? link.name;
  const state = join(hostWorkspace().folder, link.name);
  const files = {
    '/etc/hostname': `${name}\n`,
    '/etc/hosts': `127.0.0.1 localhost\n::1 localhost ip6-localhost\n127.0.1.1 ${name}\n`,
    '/etc/ssh/sshd_config.d/00-test.conf': kind === 'busybox' ? '' : `Port ${port}\n${sshd.join('\n')}\n`,
  };
  prepareDisk(state, { ...files, ...options.files }, repository);
  const hostKey = await makeHostKey(kind, state, layers);

  const cgroup = kind === 'systemd' ? join(hostWorkspace().cgroup, link.name) : undefined;
  const power = powerOn({ name, state, layers, sysctls, link, cgroup }, initCommand(kind, port, sshd), port);
  const endpoint = { name, address, port, hostKey, identityFile };
  const sshConfig = sshConfigFor([endpoint]);
  const access = hostAccess(name, sshConfig, power.pid);

  async function settle(): Promise<void> {
    await power.up();
    if (kind === 'systemd') await access.exec('systemctl is-system-running --wait');
  }

  await settle();
  return {
    ...endpoint,
    ...access,
    kind,
    system,
    /** Its first process, as this machine numbers it. */
    pid: power.pid,
    address6,
    /** This machine's address, as the host sees it. */
    gateway,
    sshConfig,
    knownHosts: knownHostsOf(sshConfig),
    snapshot: () => snapshotDisk(state),
    /** Cuts the power and boots again from the same disk. */
    reset: () => power.reset().then(settle),
    stop: power.off,
  };
}

/** Boots many hosts, a few at a time. */
export async function startHosts(count: number, options: HostOptions | ((index: number) => HostOptions) = {}) {
  const hosts: TestHost[] = [];
  let next = 0;
  async function work(): Promise<void> {
    for (let index = next++; index < count; index = next++) {
      hosts[index] = await startHost(typeof options === 'function' ? options(index) : options);
    }
  }
  await Promise.all(Array.from({ length: 6 }, work));
  return hosts;
}

async function makeHostKey(kind: HostKind, state: string, layers: string[]): Promise<string> {
  const key = kind === 'busybox' ? `${layers[0]}/etc/dropbear/host_key` : `${state}/upper/etc/ssh/ssh_host_ed25519_key`;
  if (kind !== 'busybox') await generateKey(key);
  return readFileSync(`${key}.pub`, 'utf8').split(' ').slice(0, 2).join(' ').trim();
}

function initCommand(kind: HostKind, port: number, sshd: string[]): string[] {
  if (kind === 'systemd') return ['/lib/systemd/systemd', '--unit=multi-user.target'];
  const server = kind === 'busybox' ? `dropbear -p ${port} ${sshd.join(' ')}` : '/usr/sbin/sshd';
  // A shell that waits reaps every orphan, which is all that a first process has to do.
  return ['sh', '-c', `${server} || exit; while :; do sleep 1000000 & wait; done`];
}
