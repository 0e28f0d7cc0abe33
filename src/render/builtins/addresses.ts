import { didYouMean } from '../../spec/suggest.ts';
import { Spelled } from '../../spec/value.ts';
import { bare, defined, isList, own, truthy, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { wholeOf } from '../runtime/numbers.ts';
import { textOf } from '../runtime/print.ts';
import { takes, type Builtin, type Builtins } from './builtin.ts';
import { addressText, networkOf, parseNetwork, rangeOf, type Network } from './network.ts';

/** `given` is the address as it was written. Null is no answer. */
type Query = (net: Network, given: Datum) => Datum;

const withPrefix = (net: Network, address: bigint): string => `${addressText(net, address)}/${net.prefix}`;
const netmask = (net: Network): string => addressText(net, 2n ** BigInt(net.bits) - net.size);
const whole = (value: bigint): Datum =>
  value <= Number.MAX_SAFE_INTEGER ? Number(value) : new Spelled(Number(value), String(value));
const isHost = (net: Network): boolean => net.size <= 2n || net.address !== net.first;
const kept =
  (holds: (net: Network) => boolean): Query =>
  (net, given) =>
    holds(net) ? given : null;
const inRange = (...ranges: string[]): Query => kept((net) => ranges.includes(rangeOf(net)));
const usable =
  (answer: (first: bigint, last: bigint, net: Network) => Datum): Query =>
  (net) =>
    net.size === 1n
      ? null
      : net.size === 2n
        ? answer(net.first, net.last, net)
        : answer(net.first + 1n, net.last - 1n, net);

const address: Query = (net) => (isHost(net) || net.bits === 128 ? addressText(net, net.address) : null);
const host: Query = (net) => (isHost(net) ? withPrefix(net, net.address) : null);
const hostAndPrefix: Query = (net) =>
  net.size > 2n && (net.address === net.first || net.address === net.last) ? false : withPrefix(net, net.address);
const subnet: Query = (net) => withPrefix(net, net.first);
const hostmask: Query = (net) => addressText(net, net.size - 1n);
const network: Query = (net) => addressText(net, net.first);
const QUERIES = new Map<string, Query>(
  Object.entries({
    address,
    ip: address,
    host,
    'host/prefix': hostAndPrefix,
    'address/prefix': hostAndPrefix,
    'ip/prefix': (net) => (net.size === 2n || net.address !== net.first ? withPrefix(net, net.address) : null),
    cidr: (net) => withPrefix(net, net.address),
    subnet,
    'network/prefix': subnet,
    net: (net) => (net.size > 1n && net.address === net.first ? withPrefix(net, net.first) : null),
    network,
    network_id: network,
    netmask,
    hostmask,
    wildcard: hostmask,
    prefix: (net) => net.prefix,
    broadcast: (net) => (net.size > 2n ? addressText(net, net.last) : null),
    size: (net) => whole(net.size),
    size_usable: (net) => whole(net.size === 1n ? 0n : net.size === 2n ? 2n : net.size - 2n),
    first_usable: usable((first, _, net) => addressText(net, first)),
    last_usable: usable((_, last, net) => addressText(net, last)),
    range_usable: usable((first, last, net) => `${addressText(net, first)}-${addressText(net, last)}`),
    version: (net) => (net.bits === 32 ? 4 : 6),
    type: (net) => (net.size === 1n || net.address !== net.first ? 'address' : 'network'),
    bool: () => true,
    int: (net) => (net.hasPrefix ? `${net.address}/${net.prefix}` : whole(net.address)),
    revdns: reverseName,
    wrap: (net, given) =>
      net.bits === 32 ? given : `[${addressText(net, net.address)}]${net.hasPrefix ? `/${net.prefix}` : ''}`,
    public: inRange('unicast'),
    private: inRange(
      'private',
      'uniqueLocal',
      'linkLocal',
      'loopback',
      'reserved',
      'carrierGradeNat',
      'benchmarking',
      'unspecified',
      'broadcast',
    ),
    loopback: inRange('loopback'),
    multicast: inRange('multicast'),
    'link-local': inRange('linkLocal'),
  } satisfies Record<string, Query>),
);

export const addressFilters: Builtins = {
  ipaddr: querying(),
  ipv4: querying(32),
  ipv6: querying(128),
  ipwrap: takes('', (input) => {
    const wrapped = (item: Datum): Datum => answer(item, 'wrap') || item;
    return isList(input) ? own(input.map(wrapped)) : wrapped(input);
  }),
  ipmath: takes('amount', (input, amount) => {
    const net = needNetwork(input);
    const sum = net.address + BigInt(wholeOf(amount));
    return sum >= 0n && sum < 2n ** BigInt(net.bits) ? addressText(net, sum) : fail('the sum is no address');
  }),
  nthhost: takes('query', (input, index) => {
    const net = needNetwork(input);
    const nth = nthOf(BigInt(wholeOf(index)), net.size);
    return nth === undefined ? false : addressText(net, net.first + nth);
  }),
  ipsubnet: takes('query? index?', (input, length = null, index = null) => {
    const net = needNetwork(input);
    if (length === null) return withPrefix(net, net.first);
    const prefix = wholeOf(length);
    if (prefix < 0 || prefix > net.bits) return false;
    if (net.size === 1n && index === null) return subnet(networkOf(net.bits, net.address, prefix), input);
    if (prefix < net.prefix) fail('the prefix of a subnet cannot be shorter than that of its network');
    const count = 2n ** BigInt(prefix - net.prefix);
    if (index === null) return String(count);
    const nth = nthOf(BigInt(wholeOf(index)), count);
    return nth === undefined ? false : `${addressText(net, net.first + (nth * net.size) / count)}/${prefix}`;
  }),
};

/** A list keeps only the answers that there are. */
function querying(bits?: 32 | 128): Builtin {
  return takes('query?', (input, query = '') =>
    isList(input)
      ? own(input.map((item) => answer(item, textOf(query), bits)).filter(truthy))
      : answer(input, textOf(query), bits),
  );
}

function answer(given: Datum, query: string, bits?: 32 | 128): Datum {
  const net = networkIn(given);
  if (!net || (bits && net.bits !== bits)) return false;
  const text = net.hasPrefix ? withPrefix(net, net.address) : addressText(net, net.address);
  if (query === '') return text;
  const known = QUERIES.get(query);
  if (known) return known(net, given);
  if (/^-?\d+$/.test(query)) {
    const nth = nthOf(BigInt(query), net.size);
    return net.size === 1n ? text : nth === undefined ? false : withPrefix(net, net.first + nth);
  }
  const outer = parseNetwork(query) ?? fail(`ipaddr has no query "${query}"`, didYouMean(query, QUERIES.keys()));
  return outer.bits === net.bits && outer.first <= net.first && net.last <= outer.last ? given : null;
}

function networkIn(given: Datum): Network | undefined {
  const value = bare(given);
  return value && (typeof value === 'string' || typeof value === 'number')
    ? parseNetwork(textOf(defined(given)))
    : undefined;
}

function needNetwork(given: Datum): Network {
  return networkIn(given) ?? fail('expected an IP address or a network');
}

function nthOf(index: bigint, count: bigint): bigint | undefined {
  const nth = index < 0n ? index + count : index;
  return nth >= 0n && nth < count ? nth : undefined;
}

function reverseName(net: Network): string {
  if (net.bits === 32) return `${addressText(net, net.address).split('.').reverse().join('.')}.in-addr.arpa.`;
  return `${Array.from(net.address.toString(16).padStart(32, '0')).reverse().join('.')}.ip6.arpa.`;
}
