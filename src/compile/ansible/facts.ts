import type { Facts } from '../../model/facts.ts';
import { hostDetails, type HostDetails } from '../../model/host-details.ts';
import { specError } from '../../model/problem.ts';
import { fromJson, isMap, LazyMap, type Json, type Value } from '../../spec/value.ts';
import { fullName, networkFacts } from './network.ts';

const pairs = (words: string): ReadonlyMap<string, string> =>
  new Map(words.split(/\s+/).map((name) => [name.replace(/=.*/, '').toLowerCase(), name.replace(/.*=/, '')]));

const DISTRIBUTIONS = pairs(
  'Debian Ubuntu Alpine Fedora CentOS Rocky AlmaLinux Kali rhel=RedHat amzn=Amazon ol=OracleLinux arch=Archlinux raspbian=Debian',
);
const FAMILIES = pairs('Debian RedHat Alpine Suse arch=Archlinux');
const SERVICE_MANAGERS = pairs('systemd openrc sysv=sysvinit none=service');

/** Ansible has these and urk does not. To be undefined would make a template quietly take its default. */
const UNGATHERED =
  /^(?:date_time|env|mounts|devices|device_links|dns|lsb|local|lvm|selinux\w*|apparmor|fips|cmdline|proc_cmdline|interfaces|machine_id|mem(?:free|ory)_mb|swap\w+_mb|processor\w*|product_\w+|bios_\w+|board_\w+|chassis_\w+|form_factor|system_\w+|virtualization_\w+|user_(?:id|uid|gid|dir|shell|gecos)|(?:real|effective)_\w+_id|userspace_\w+|python|python_version|ssh_host_key_\w+|uptime_seconds|kernel_version|is_chroot|distribution_\w+|loadavg|packages|services)$/;
const UNGATHERED_OF_DEVICE = new Set(['macaddress', 'mtu', 'type', 'active', 'speed']);
const NETWORK = /^(?:default_ipv[46]|all_ipv[46]_addresses)$/;

/** Undefined where this host's facts do not tell. */
const FACTS = new Map<string, (facts: Facts) => Json | undefined>([
  ['os_family', ({ os }) => FAMILIES.get(os.family)],
  ['distribution', ({ os }) => DISTRIBUTIONS.get(os.id)],
  ['distribution_version', version],
  ['distribution_major_version', ({ os }) => os.version_id.split('.')[0] || undefined],
  ['distribution_release', ({ os }) => os.version_codename || /\((.+)\)/.exec(os.version ?? '')?.[1]],
  ['system', () => 'Linux'],
  ['kernel', ({ kernel }) => kernel],
  ['machine', ({ arch }) => arch],
  ['architecture', ({ arch }) => arch.replace(/^i\d86$/, 'i386')],
  ['hostname', ({ hostname }) => hostname.split('.')[0]],
  ['nodename', ({ hostname }) => hostname],
  ['fqdn', fqdn],
  ['domain', (facts) => fqdn(facts)?.split('.').slice(1).join('.')],
  ['processor_vcpus', ({ cpus }) => cpus],
  ['memtotal_mb', ({ memory_mb }) => memory_mb],
  ['pkg_mgr', ({ package_manager }) => (package_manager === 'none' ? undefined : package_manager)],
  ['service_mgr', ({ init }) => SERVICE_MANAGERS.get(init)],
]);

export const ansibleFactNames: readonly string[] = [
  ...FACTS.keys(),
  'default_ipv4',
  'default_ipv6',
  'all_ipv4_addresses',
  'all_ipv6_addresses',
];

/** Whether Ansible has a fact of this name on every host. */
export function isAnsibleFact(name: string): boolean {
  return FACTS.has(name) || NETWORK.test(name) || UNGATHERED.test(name);
}

/** `name` is without `ansible_`. Undefined where Ansible would not have it either. */
export function ansibleFact(name: string, read: () => Facts): Value | undefined {
  const fact = FACTS.get(name);
  if (fact) return fromJson(fact(read()) ?? refuse(name, 'cannot tell', ' on this host'));
  if (UNGATHERED.test(name)) refuse(name);
  const details = hostDetails.get(read());
  if (!details?.addresses.length)
    return NETWORK.test(name) ? refuse(name, 'cannot tell', ' without the host and its "ip"') : undefined;
  return networkFact(name, details);
}

function networkFact(name: string, details: HostDetails): Value | undefined {
  const all = networkFacts(details);
  const value = Object.hasOwn(all, name) ? fromJson(all[name] ?? null) : undefined;
  if (!isMap(value) || value.size === 0) return value;
  const keys = [...value.keys(), ...UNGATHERED_OF_DEVICE];
  return new LazyMap(keys, (key) => value.get(key) ?? refuse(`${name}.${key}`));
}

/** Ansible takes the longest version that the host names. */
function version(facts: Facts): string | undefined {
  if (facts.os.id === 'debian') return hostDetails.get(facts)?.debianVersion;
  return facts.os.version_id || undefined;
}

function fqdn(facts: Facts): string | undefined {
  const details = hostDetails.get(facts);
  return details && fullName(facts.hostname, details);
}

function refuse(name: string, verb = 'does not gather', where = ''): never {
  const suggestion = 'Give it as a value in the inventory, or read it with a probe.';
  throw specError('unknown-fact', `urk ${verb} Ansible's fact "ansible_${name}"${where}`, undefined, suggestion);
}
