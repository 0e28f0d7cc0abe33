import type { HostDetails } from '../../model/host-details.ts';
import type { Json } from '../../spec/value.ts';

interface Address {
  readonly device: string;
  readonly isV6: boolean;
  readonly address: string;
  readonly prefix: number;
  readonly broadcast: string;
  readonly scope: string;
}

type Entries = Record<string, Json>;

const numberOf = (address: string): number => address.split('.').reduce((sum, part) => sum * 256 + Number(part), 0);
const dotted = (number: number): string => [24, 16, 8, 0].map((shift) => (number >>> shift) & 255).join('.');
const networkOf = (address: string, prefix: number): string =>
  dotted(numberOf(address) - (numberOf(address) % 2 ** (32 - prefix)));

/** `default_ipv4`, `all_ipv4_addresses`, `eth0` and so on. */
export function networkFacts(details: HostDetails): Entries {
  const all = details.addresses.flatMap(addressIn);
  const devices = [...new Set(all.map(({ device }) => device))];
  const listed = (isV6: boolean): string[] =>
    all.flatMap((one) => (one.isV6 === isV6 && !/^127\.|^::1$/.test(one.address) ? one.address : []));
  return {
    ...Object.fromEntries(devices.map((device) => [device.replace(/[-:]/g, '_'), deviceFacts(device, all)])),
    default_ipv4: defaultIpv4(details.routes, all),
    default_ipv6: defaultIpv6(details.ipv6Routes, all),
    all_ipv4_addresses: listed(false),
    all_ipv6_addresses: listed(true),
  };
}

/** As Python's `getfqdn` finds it, if /etc/hosts has the name. */
export function fullName(hostname: string, { hostsLines }: HostDetails): string | undefined {
  const lines = hostsLines.map((line) => line.replace(/#.*/, '').trim().split(/\s+/).slice(1));
  const names = lines.find((line) => line.includes(hostname));
  return names ? (names.find((name) => name.includes('.')) ?? names[0]) : hostname.includes('.') ? hostname : undefined;
}

function addressIn(line: string): Address[] {
  const [, device, six, address, prefix] =
    /^\d+: (\S+)\s+inet(6?) ([\da-f.:]+)(?: peer [^\s/]+)?\/(\d+)/.exec(line) ?? [];
  if (device === undefined || address === undefined) return [];
  const [broadcast = '', scope = ''] = [/ brd (\S+)/, / scope (\S+)/].map((pattern) => pattern.exec(line)?.[1]);
  return [{ device, isV6: six === '6', address, prefix: Number(prefix), broadcast, scope }];
}

function described({ isV6, address, prefix, broadcast, scope }: Address): Entries {
  if (isV6) return { address, prefix: String(prefix), scope };
  const netmask = networkOf('255.255.255.255', prefix);
  return { address, broadcast, netmask, network: networkOf(address, prefix), prefix: String(prefix) };
}

function deviceFacts(device: string, all: readonly Address[]): Entries {
  const own = (isV6: boolean): Entries[] =>
    all.filter((one) => one.device === device && one.isV6 === isV6).map(described);
  const [[ipv4, ...secondaries], ipv6] = [own(false), own(true)];
  return {
    device,
    ...(ipv4 && { ipv4 }),
    ...(secondaries.length > 0 && { ipv4_secondaries: secondaries }),
    ...(ipv6.length > 0 && { ipv6 }),
  };
}

function defaultIpv4(routes: readonly string[], all: readonly Address[]): Entries {
  const [device, , hex = ''] =
    routes
      .map((line) => line.split('\t'))
      .filter((fields) => fields[7] === '00000000')
      .sort((left, right) => Number(left[6]) - Number(right[6]))[0] ?? [];
  const gateway = Buffer.from(hex, 'hex').reverse().join('.');
  const own = all.filter((one) => one.device === device && !one.isV6);
  const used = own.find(({ address, prefix }) => networkOf(address, prefix) === networkOf(gateway, prefix)) ?? own[0];
  if (!used) return {};
  return { ...(hex !== '00000000' && { gateway }), interface: used.device, ...described(used), alias: used.device };
}

function defaultIpv6(routes: readonly string[], all: readonly Address[]): Entries {
  const fields = routes
    .map((line) => line.split(/\s+/))
    .filter((route) => route[9] !== 'lo')
    .sort((left, right) => parseInt(left[5] ?? '', 16) - parseInt(right[5] ?? '', 16))[0];
  const used = all.find((one) => one.device === fields?.[9] && one.isV6 && one.scope === 'global');
  if (!used) return {};
  const gateway = new URL(`http://[${fields?.[4]?.replace(/.{4}(?!$)/g, '$&:')}]`).hostname.slice(1, -1);
  return { ...(gateway !== '::' && { gateway }), interface: used.device, ...described(used) };
}
