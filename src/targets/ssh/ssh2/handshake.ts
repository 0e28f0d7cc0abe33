import type { Algorithms, Client } from 'ssh2';
import { printable } from '../../printable.ts';
import { HostError } from '../../target.ts';
import { NeedsOpenSshError, UnreachableError } from '../basics/errors.ts';
import { keyType } from '../basics/key-encoding.ts';
import { endpointName } from '../config/settings.ts';
import { verifyHostKey } from '../host-keys/verify.ts';
import { algorithms, lackingAlgorithms, signingKeyType } from './algorithms.ts';
import { createConnection, type Ssh2Connection } from './connection.ts';
import { createClient } from './internals.ts';
import { createLoginExchange } from './login-exchange.ts';
import { logIn } from './login.ts';
import type { Ssh2Login } from './options.ts';
import type { RawStream } from './raw-stream.ts';

/** Exchanges keys, checks the host's, and logs in. Closes the stream if any of it fails. */
export async function logInOver(raw: RawStream, login: Ssh2Login): Promise<Ssh2Connection> {
  const { settings, pool, signal } = login;
  const client = createClient();
  let fail!: (error: unknown) => void;
  const failed = new Promise<never>((_, reject) => (fail = reject));
  failed.catch(() => {});
  const failAs = (error: HostError): void => {
    error.message = `cannot connect to ${endpointName(settings)}: ${error.message}`;
    fail(error);
  };
  const abort = (): void => fail(signal.reason);
  signal.addEventListener('abort', abort);
  void raw.broken.then(failAs);
  client.on('error', ({ message }) =>
    failAs(new (/no matching/.test(message) ? NeedsOpenSshError : HostError)(printable(message))),
  );
  const seconds = pool.connectSeconds(settings);
  const timer = setTimeout(
    () => failAs(new UnreachableError(`timed out after ${seconds} s`)),
    Math.min(seconds, 86_400) * 1000,
  );

  try {
    signal.throwIfAborted();
    const proven = exchangeKeys(client, raw, login);
    const exchange = createLoginExchange(client, settings, failed, seconds);
    const hostKey = await Promise.race([proven, failed]);
    clearTimeout(timer);
    const trust = await Promise.race([verifyHostKey(hostKey, settings, pool.knownHosts, pool.questions), failed]);
    await logIn(exchange, login, trust);
    signal.throwIfAborted();
    return createConnection(
      client,
      raw,
      settings,
      trust === 'known' && settings.forwardedAgent !== undefined,
      pool.closed,
    );
  } catch (error) {
    raw.close();
    throw error;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
  }
}

/** Resolves with the key that the host has proved to hold. Whether that is the right key is not decided yet. */
function exchangeKeys(client: Client, raw: RawStream, { settings, pool }: Ssh2Login): Promise<Buffer> {
  const lacking = lackingAlgorithms(settings);
  if (lacking) throw new NeedsOpenSshError(`${lacking} in the ssh config allows only algorithms that are not built in`);
  // Ask for a type of key that is on file, or a host with several would show one that seems to have changed.
  const known = pool.knownHosts
    .lookUp(settings)
    .filter(({ marker }) => !marker)
    .map(({ key }) => keyType(key));
  const rank = (algorithm: string): number => (known.includes(signingKeyType(algorithm)) ? 0 : 1);
  const offer = {
    kex: algorithms(settings, 'KexAlgorithms'),
    cipher: algorithms(settings, 'Ciphers'),
    hmac: algorithms(settings, 'MACs'),
    serverHostKey: algorithms(settings, 'HostKeyAlgorithms').sort((one, other) => rank(one) - rank(other)),
  };
  let hostKey: Buffer | undefined;
  client.connect({
    sock: raw.stream,
    username: settings.user,
    agent: settings.forwardedAgent,
    algorithms: offer as Algorithms,
    readyTimeout: 0,
    // Called again whenever the session's keys are renewed.
    hostVerifier: (key: Buffer) => (hostKey ??= Buffer.from(key)).equals(key),
  });
  return new Promise((resolve) => client.once('handshake', () => hostKey && resolve(hostKey)));
}
