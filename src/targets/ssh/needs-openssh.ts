import { existsSync } from 'node:fs';
import { isPlainKey, keyType } from './basics/key-encoding.ts';
import { hopsOf, type JumpChain } from './config/jump-chain.ts';
import type { SshSettings } from './config/settings.ts';
import { portlessEntries } from './host-keys/store.ts';
import { keyPaths } from './login/key-file.ts';
import type { PoolState } from './pool/state.ts';
import { lackingAlgorithms, wantsPostQuantum } from './ssh2/algorithms.ts';

const lackedValues = ['KnownHostsCommand', 'RevokedHostKeys', 'BindInterface'];
const lackedSwitches = ['GSSAPIKeyExchange', 'VerifyHostKeyDNS', 'CheckHostIP', 'WarnWeakCrypto'];

/** The protections that the config asks for and that a connection by ssh2 would be without, in words. */
export function lostWithSsh2(chain: JumpChain): string[] {
  const lost = hopsOf(chain).flatMap((hop) => [
    ...(wantsPostQuantum(hop) ? ['the post-quantum key exchange in KexAlgorithms'] : []),
    ...lackedValues.filter((name) => hop.option(name.toLowerCase()) !== undefined),
    ...lackedSwitches.filter((name) => hop.isOn(name.toLowerCase())),
    ...(hop.limitsRekeying ? ['RekeyLimit'] : []),
  ]);
  // ssh tells the agent which host a request comes through. Without that, the host counts as this machine.
  if (chain.settings.forwardedAgent) lost.push("the agent's limits on a forwarded connection (ForwardAgent)");
  return [...new Set(lost)];
}

/** What ssh2 cannot use to reach a host or log in to it, in words. */
export function needsOpenSsh(settings: SshSettings, pool: PoolState): string | undefined {
  const option =
    ['CertificateFile', 'PKCS11Provider'].find((name) => settings.option(name.toLowerCase()) !== undefined) ??
    ['HostbasedAuthentication', 'ProxyUseFdpass'].find((name) => settings.isOn(name.toLowerCase())) ??
    lackingAlgorithms(settings);
  if (option) return `the option ${option}`;
  if (settings.controlPath && existsSync(settings.controlPath)) return `the open ControlPath ${settings.controlPath}`;
  const leansOnGssapi =
    settings.option('preferredauthentications')?.startsWith('gssapi') || settings.isOn('gssapidelegatecredentials');
  if (leansOnGssapi && settings.isOn('gssapiauthentication')) return 'GSSAPI';
  const known = [...pool.knownHosts.lookUp(settings), ...portlessEntries(pool.knownHosts, settings)];
  if (known.some(({ marker }) => marker === 'cert-authority')) return 'a @cert-authority';
  return keyPaths(settings)
    .map((path) => pool.keyFile(path).openSshOnly)
    .find(Boolean);
}

/** Whether the login will most likely be by a key that only ssh can use. sshd would hold a try by ssh2 against us. */
export async function agentNeedsOpenSsh(settings: SshSettings, pool: PoolState): Promise<boolean> {
  if (!settings.agent || settings.isOn('identitiesonly') || !settings.methods.includes('publickey')) return false;
  const held = (await pool.agentKeys(settings.agent)) ?? [];
  if (held.some((key) => keyType(key).includes('-cert-'))) return true;
  return held.length > 0 && !held.some(isPlainKey) && keyPaths(settings).length === 0;
}
