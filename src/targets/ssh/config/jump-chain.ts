import { specError } from '../../../model/problem.ts';
import { parseAddress } from '../../address.ts';
import type { Destination } from './destination.ts';
import type { SshConfig } from './index.ts';
import { loginName, type SshSettings } from './settings.ts';

const hopsAtMost = 12;

/** A host, and the jump host through which it is reached. */
export interface JumpChain {
  readonly settings: SshSettings;
  readonly via?: JumpChain;
}

export async function findJumpChain(
  config: SshConfig,
  destination: Destination,
  jumps?: string,
  hops = 0,
): Promise<JumpChain> {
  const settings = await config.settings(destination, jumps);
  if (settings.proxyJump === undefined) return { settings };
  if (hops > hopsAtMost) {
    const remedy = `Give "${settings.alias}" a Host entry with "ProxyJump none", above the others.`;
    throw specError('ssh-config', `ProxyJump goes round in a circle through "${settings.alias}"`, undefined, remedy);
  }
  // As in OpenSSH: the last jump host is reached through those before it, and the first as its own entry says.
  const chain = settings.proxyJump.split(',');
  const last = parseAddress(chain.pop() ?? '');
  return { settings, via: await findJumpChain(config, last, chain.join(',') || undefined, hops + 1) };
}

/** From the first that is dialled to the host itself. */
export function hopsOf({ settings, via }: JumpChain): SshSettings[] {
  return [...(via ? hopsOf(via) : []), settings];
}

export function chainName(chain: JumpChain): string {
  return hopsOf(chain)
    .map((hop) => `${hop.alias} ${loginName(hop)}`)
    .join(' > ');
}
