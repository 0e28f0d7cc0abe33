import { printable } from '../../printable.ts';
import { HostError } from '../../target.ts';
import { DeniedError, TurnedAwayError, UnreachableError } from '../basics/errors.ts';
import { endpointName, loginName, type SshSettings } from '../config/settings.ts';
import { knownName } from '../host-keys/store.ts';
import { unknownHostKey } from '../host-keys/verify.ts';
import { keyPaths } from '../login/key-file.ts';

/** Turns what ssh said before it gave up into one error. */
export function explainFailure(complaint: string, settings: SshSettings, tried: ReadonlySet<string>): HostError {
  const lines = complaint
    .split(/[\r\n]+/)
    .filter((line) => line.trim() !== '' && !/^@|^Warning: Permanently added/.test(line));
  const said = printable(lines.slice(-4).join('; ')) || 'ssh ended without a word';
  const name = knownName(settings);
  if (/REVOKED HOST KEY|revoked by file/.test(complaint))
    return new HostError(`the host key of ${name} is revoked: ${said}`);
  if (/IDENTIFICATION HAS CHANGED/.test(complaint) && /verification failed/.test(complaint)) {
    const changed = /^Host key for (\S+) has changed/m.exec(complaint)?.[1] ?? name;
    const [, file = settings.userKnownHosts[0], line = '?'] = /^Offending \S+ key in (.*):(\d+)/m.exec(complaint) ?? [];
    return new HostError(
      printable(
        `the host key of ${changed} has changed from the one in ${file}:${line}. Someone may be intercepting the connection. ` +
          `If the host was reinstalled, run: ssh-keygen -f '${file}' -R '${changed}'`,
      ),
    );
  }
  if (/Host key verification failed/.test(complaint))
    return unknownHostKey(/is known for (\S+)/.exec(complaint)?.[1] ?? name, said);
  const denial = deniedIn(complaint);
  if (denial)
    return new DeniedError(`login as ${loginName(settings)} failed: ${denial}. ${describeAttempts(settings, tried)}`);
  const message = `cannot connect to ${endpointName(settings)}: ${said}`;
  if (/connect to host|Could not resolve|timed out|open failed/.test(complaint)) return new UnreachableError(message);
  const wasTurnedAway = /_exchange_identification|Connection reset/.test(complaint) && tried.size === 0;
  return wasTurnedAway ? new TurnedAwayError(message) : new HostError(message);
}

/** The line in which ssh says that a login was refused. */
export function deniedIn(complaint: string): string | undefined {
  const line = complaint.match(/^.*(Permission denied \(|Too many authentication failures).*/gm)?.at(-1);
  return line && printable(line).replace(/\.$/, '');
}

export function describeAttempts(settings: SshSettings, tried: ReadonlySet<string>): string {
  const agent = settings.agent && !settings.isOn('identitiesonly') ? ["the agent's keys"] : [];
  const keys = settings.methods.includes('publickey')
    ? [...keyPaths(settings).map((path) => `key ${path}`), ...agent]
    : [];
  return `Tried: ${[...keys, ...tried].join('; ') || 'nothing, as there is no key file and no agent'}`;
}
