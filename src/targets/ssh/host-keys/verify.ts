import { createHash } from 'node:crypto';
import { HostError } from '../../target.ts';
import { NeedsOpenSshError } from '../basics/errors.ts';
import { keyType, rsaBits } from '../basics/key-encoding.ts';
import type { SshSettings } from '../config/settings.ts';
import type { Questions } from '../login/questions.ts';
import { knownName, portlessEntries, type KnownHosts } from './store.ts';

/** `changed` is let through only by `StrictHostKeyChecking no`, and such a host gets no password and no agent. */
export type Trust = 'known' | 'changed';

/** Decides about the key that a host has proved to hold, before anything is sent to it. Throws to refuse. */
export async function verifyHostKey(
  key: Buffer,
  settings: SshSettings,
  knownHosts: KnownHosts,
  questions: Questions,
): Promise<Trust> {
  const name = knownName(settings);
  const described = `${keyType(key)} ${fingerprint(key)}`;
  const entries = knownHosts.lookUp(settings);
  const plain = entries.filter(({ marker }) => marker === undefined);
  const relevant = [...entries, ...portlessEntries(knownHosts, settings)];
  const same = relevant.filter((known) => known.key.equals(key));

  const revoked = same.find(({ marker }) => marker === 'revoked');
  if (revoked)
    throw new HostError(`the host key of ${name} (${described}) is revoked in ${revoked.file}:${revoked.line}`);
  refuseShortKey(key, settings);
  if (same.some(({ marker }) => marker === undefined)) return 'known';
  if (settings.isOn('nohostauthenticationforlocalhost') && /^(localhost|127(\.\d+){3}|::1)$/.test(settings.address))
    return 'known';
  if (relevant.some(({ marker }) => marker === 'cert-authority')) {
    throw new NeedsOpenSshError(`the host key of ${name} is vouched for by a @cert-authority`);
  }

  const other = plain.find((known) => keyType(known.key) === keyType(key)) ?? plain[0];
  if (other && settings.hostKeyChecking === 'no') return 'changed';
  if (other) {
    throw new HostError(
      `the host key of ${name} has changed: it is now ${described}, which ${other.file}:${other.line} does not hold. ` +
        `Someone may be intercepting the connection. If the host was reinstalled, run: ssh-keygen -f '${other.file}' -R '${name}'`,
    );
  }
  const accepted =
    settings.hostKeyChecking === 'ask'
      ? !settings.isOn('batchmode') && (await questions.trusts(name, described))
      : settings.hostKeyChecking !== 'yes';
  if (!accepted) throw unknownHostKey(name, described);
  knownHosts.record(settings, key);
  return 'known';
}

export function unknownHostKey(name: string, described: string): HostError {
  return new HostError(
    `the host key of ${name} is unknown (${described}). Connect once with ssh to check and accept it, ` +
      'add it to known_hosts, or set "StrictHostKeyChecking accept-new" in the ssh config',
  );
}

function fingerprint(key: Buffer): string {
  return `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`;
}

function refuseShortKey(key: Buffer, settings: SshSettings): void {
  const [bits, required] = [rsaBits(key), settings.requiredRsaBits];
  if (bits !== undefined && bits < required)
    throw new HostError(`the RSA host key of ${knownName(settings)} has ${bits} bits; RequiredRSASize is ${required}`);
}
