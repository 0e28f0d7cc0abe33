import { isIP } from 'node:net';
import type { Facts } from '../../model/facts.ts';
import { protocolError } from './frames.ts';
import type { Runner } from './runner.ts';
import { hostDetails } from '../../model/host-details.ts';

const LARGEST_FACTS = 8 << 20;
export const FAMILIES: ReadonlyMap<string, string> = new Map([
  ['debian', 'debian'],
  ['ubuntu', 'debian'],
  ['rhel', 'redhat'],
  ['fedora', 'redhat'],
  ['centos', 'redhat'],
  ['alpine', 'alpine'],
  ['suse', 'suse'],
  ['opensuse', 'suse'],
  ['arch', 'arch'],
]);

/** What the login shell said of itself, before any sudo. */
export interface Login {
  readonly id: string;
  readonly home: string;
  readonly ssh: string;
}

export interface HostDescription {
  readonly facts: Facts;
  /** Differs after a reboot. */
  readonly boot: string;
  /** Where a login without sudo keeps its state. */
  readonly userState: string;
}

/** Parses the answer to `send_facts`. */
export async function readFacts(runner: Runner, login: Login): Promise<HostDescription> {
  const printed = await runner.data.read(LARGEST_FACTS);
  if (!printed) throw protocolError('more facts than any host has');
  const text = printed.toString();
  const all = (pattern: RegExp): string[] => [...text.matchAll(pattern)].map((match) => match[1] ?? '');
  const [hostname = '', kernel = '', arch = ''] = all(/^uname:(.*)/gm)[0]?.split(' ') ?? [];
  const packages = all(/^packages:([a-z]+)/gm);
  const inits = all(/^init:(.*)/gm);
  const facts: Facts = {
    os: osRelease(all(/^\/\S+os-release:(.*)/gm)),
    kernel,
    arch,
    hostname,
    cpus: all(/^\/proc\/cpuinfo:(processor)/gm).length,
    memory_mb: Math.floor(Number(all(/^\/proc\/meminfo:MemTotal:\s*(\d+)/gm)[0] ?? 0) / 1024),
    addresses: addresses([...all(/ inet6? ([\da-f.:]+)/g), ...all(/\|-- ([\d.]+)/g), ...all(/if_inet6:(\w{32})/g)]),
    user: /^uid=\d+\((.*?)\) gid=/.exec(login.id)?.[1] ?? /\d+/.exec(login.id)?.[0] ?? '',
    home: login.home,
    ssh_port: Number(login.ssh.split(' ')[3]) || 0,
    package_manager: (['apt', 'dnf', 'yum', 'apk'] as const).find((name) => packages.includes(name)) ?? 'none',
    init: (['systemd', 'openrc', 'sysv'] as const).find((name) => inits.includes(name)) ?? 'none',
  };
  hostDetails.set(facts, {
    addresses: all(/^(\d+: .*)/gm),
    routes: all(/^\/proc\/net\/route:(.*)/gm),
    ipv6Routes: all(/^\/proc\/net\/ipv6_route:(.*)/gm),
    hostsLines: all(/^\/etc\/hosts:(.*)/gm),
    debianVersion: all(/^\/etc\/debian_version:(.*)/gm)[0],
  });
  const stateHome = all(/^state:(\/.*)/gm)[0] ?? `${login.home}/.local/state`;
  return { facts, boot: all(/^boot:(.*)/gm)[0] ?? '', userState: `${stateHome}/urknall` };
}

function osRelease(lines: readonly string[]): Facts['os'] {
  const fields = new Map<string, string>();
  for (const line of lines) {
    const [, name, value = ''] = /^(\w+)=(.*)/.exec(line.trim()) ?? [];
    if (name) fields.set(name.toLowerCase(), value.replace(/^(["'])(.*)\1$/, '$2').replace(/\\([\\"$`])/g, '$1'));
  }
  const id = fields.get('id') ?? '';
  const relatives = [id, ...(fields.get('id_like')?.split(' ') ?? [])];
  const family = relatives.map((name) => FAMILIES.get(name)).find((name) => name !== undefined) ?? id;
  const blank = { id, id_like: '', name: '', pretty_name: '', version_id: '', version_codename: '' };
  return { ...blank, ...Object.fromEntries(fields), family };
}

function addresses(found: readonly string[]): string[] {
  const usable = found
    .map((address) => (/^[\da-f]{32}$/.test(address) ? shortenIpv6(address) : address))
    .filter((address) => !/^(127\.|169\.254\.|::1$|fe80:)/.test(address) && isIP(address) !== 0);
  return [...new Set(usable)].toSorted((left, right) => isIP(left) - isIP(right));
}

function shortenIpv6(digits: string): string {
  return new URL(`http://[${digits.replace(/.{4}(?!$)/g, '$&:')}]`).hostname.slice(1, -1);
}
