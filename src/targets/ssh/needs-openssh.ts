import { existsSync } from 'node:fs';
import type { SshSettings } from './config/settings.ts';
import { keyPaths } from './login/key-file.ts';
import type { PoolState } from './pool/state.ts';
import { lackingAlgorithms } from './ssh2/algorithms.ts';

const lackedValues = ['CertificateFile', 'PKCS11Provider', 'KnownHostsCommand', 'RevokedHostKeys', 'BindInterface'];
const lackedSwitches = [
  'GSSAPIKeyExchange',
  'HostbasedAuthentication',
  'VerifyHostKeyDNS',
  'CheckHostIP',
  'ProxyUseFdpass',
];

/** What in a host's config ssh2 cannot do, in words. */
export function needsOpenSsh(settings: SshSettings, pool: PoolState): string | undefined {
  const option =
    lackedValues.find((name) => settings.option(name.toLowerCase()) !== undefined) ??
    lackedSwitches.find((name) => settings.isOn(name.toLowerCase())) ??
    lackingAlgorithms(settings);
  if (option) return `the option ${option}`;
  if (settings.controlPath && existsSync(settings.controlPath)) return `the open ControlPath ${settings.controlPath}`;
  if (settings.option('preferredauthentications')?.startsWith('gssapi') && settings.isOn('gssapiauthentication'))
    return 'GSSAPI';
  if (pool.knownHosts.lookUp(settings).some(({ marker }) => marker === 'cert-authority')) return 'a @cert-authority';
  return keyPaths(settings)
    .map((path) => pool.keyFile(path).openSshOnly)
    .find(Boolean);
}
