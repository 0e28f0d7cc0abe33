import { library } from '../runtime/library.ts';

/** An IP address with the length of its prefix. */
export interface Network {
  readonly bits: 32 | 128;
  readonly address: bigint;
  readonly prefix: number;
  /** Whether the prefix was written. */
  readonly hasPrefix: boolean;
  readonly first: bigint;
  readonly last: bigint;
  readonly size: bigint;
}

interface Parsed {
  toByteArray(): number[];
  toString(): string;
  range(): string;
  prefixLengthFromSubnetMask(): number | null;
}

const ipaddr = (): { parse(text: string): Parsed; fromByteArray(bytes: number[]): Parsed } =>
  library('ipaddr.js') as ReturnType<typeof ipaddr>;

/** Reads `ADDRESS`, `ADDRESS/PREFIX`, `ADDRESS/NETMASK`, or an address as a number. */
export function parseNetwork(text: string): Network | undefined {
  const { isIP } = process.getBuiltinModule('node:net');
  const [written = '', suffix, extra] = text.split('/');
  const isNumber = /^\d{1,38}$/.test(written);
  if (extra !== undefined || written.includes('%') || (!isNumber && isIP(written) === 0)) return undefined;
  const address = isNumber
    ? BigInt(written)
    : BigInt(`0x${Buffer.from(ipaddr().parse(written).toByteArray()).toString('hex')}`);
  const bits = written.includes(':') || address >= 2n ** 32n ? 128 : 32;
  if (suffix === undefined) return { ...networkOf(bits, address, bits), hasPrefix: false };
  const mask = isIP(suffix) === isIP(written) && !isNumber ? ipaddr().parse(suffix).prefixLengthFromSubnetMask() : null;
  const prefix = /^\d+$/.test(suffix) ? Number(suffix) : mask;
  return prefix === null || prefix > bits ? undefined : networkOf(bits, address, prefix);
}

export function networkOf(bits: 32 | 128, address: bigint, prefix: number): Network {
  const size = 2n ** BigInt(bits - prefix);
  const first = address - (address % size);
  return { bits, address, prefix, hasPrefix: true, first, last: first + size - 1n, size };
}

export function addressText({ bits }: Pick<Network, 'bits'>, address: bigint): string {
  if (bits === 128 && address >> 32n === 0xffffn) return `::ffff:${addressText({ bits: 32 }, address % 2n ** 32n)}`;
  return parsedOf(bits, address).toString();
}

/** `unicast`, `private`, `loopback`, `linkLocal`, `multicast`, `reserved` and so on. */
export function rangeOf({ bits, address }: Network): string {
  return parsedOf(bits, address).range();
}

function parsedOf(bits: number, address: bigint): Parsed {
  return ipaddr().fromByteArray([...Buffer.from(address.toString(16).padStart(bits / 4, '0'), 'hex')]);
}
