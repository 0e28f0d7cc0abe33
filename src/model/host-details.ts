import type { Facts } from './facts.ts';

/** What only Ansible's facts are made from. It is kept beside `Facts`, which users see whole. */
export interface HostDetails {
  /** The lines of `ip -o addr show`. */
  readonly addresses: readonly string[];
  /** The default routes in /proc/net/route and /proc/net/ipv6_route. */
  readonly routes: readonly string[];
  readonly ipv6Routes: readonly string[];
  /** The lines of /etc/hosts that hold the host's name. */
  readonly hostsLines: readonly string[];
  /** What /etc/debian_version holds, if that is a number. */
  readonly debianVersion?: string;
}

/** Facts that were read from a file have none. */
export const hostDetails = new WeakMap<Facts, HostDetails>();
