import { specError } from '../../model/problem.ts';
import { parseAddress } from '../address.ts';
import type { SshConfig } from './config/index.ts';
import { loginName, type Settings } from './config/settings.ts';
import type { Destination } from './destination.ts';

const hopsAtMost = 12;

/** A host, and the jump host through which it is reached. */
export interface Route {
  readonly settings: Settings;
  readonly via?: Route;
}

export async function findRoute(config: SshConfig, destination: Destination, jumps?: string, hops = 0): Promise<Route> {
  const settings = await config.settings(destination, jumps);
  if (settings.proxyJump === undefined) return { settings };
  if (hops > hopsAtMost) {
    const remedy = `Give "${settings.alias}" a Host entry with "ProxyJump none", above the others.`;
    throw specError('ssh-config', `ProxyJump goes round in a circle through "${settings.alias}"`, undefined, remedy);
  }
  // As in OpenSSH: the last jump host is reached through those before it, and the first as its own entry says.
  const chain = settings.proxyJump.split(',');
  const last = parseAddress(chain.pop() ?? '');
  return { settings, via: await findRoute(config, last, chain.join(',') || undefined, hops + 1) };
}

/** From the first that is dialled to the host itself. */
export function hopsOf({ settings, via }: Route): Settings[] {
  return [...(via ? hopsOf(via) : []), settings];
}

export function routeName(route: Route): string {
  return hopsOf(route)
    .map((hop) => `${hop.alias} ${loginName(hop)}`)
    .join(' > ');
}
