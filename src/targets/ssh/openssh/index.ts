import { HostError, type Connection, type Shell } from '../../target.ts';
import { DeniedError } from '../basics/errors.ts';
import { isOpenSshInstalled } from '../basics/openssh-installed.ts';
import { chainName, hopsOf, type JumpChain } from '../config/jump-chain.ts';
import type { KeyFile } from '../login/key-file.ts';
import { withRetries } from '../pool/retry.ts';
import { serverName } from '../pool/state.ts';
import type { OpenSshLogin } from './options.ts';
import { startSsh } from './start.ts';

/** sshd allows six tries, and some hosts three. */
const crowdedAgentKeys = 3;
/** A pool has one chain for each destination. */
const namedKeysRefused = new WeakSet<JumpChain>();

/** Each shell is one run of the system's `ssh`. The first is started here, to learn whether the login works. */
export async function connectWithOpenSsh(login: OpenSshLogin): Promise<Connection> {
  if (!isOpenSshInstalled()) throw new HostError('the openssh transport needs ssh, which is not on the PATH');
  const { chain, pool } = login;
  const throttle = pool.throttle(serverName(hopsOf(chain)[0] ?? chain.settings));
  const guard = chain.via && pool.jumpGuard(chainName(chain.via));
  const closing = new AbortController();
  const shells = new Set<Shell>();

  async function start(signal: AbortSignal): Promise<Shell> {
    const logIn = (): Promise<Shell> => namedKeysFirst({ ...login, signal });
    const shell = await withRetries(chain.settings, signal, () => throttle(() => (guard ? guard(logIn) : logIn())));
    if (signal.aborted) shell.close();
    signal.throwIfAborted();
    shells.add(shell);
    void shell.ended.then(() => shells.delete(shell));
    return shell;
  }
  function close(): void {
    pool.closed.removeEventListener('abort', close);
    closing.abort(new HostError('closed by urk'));
    for (const shell of shells) shell.close();
  }

  const unused = [await start(login.signal)];
  pool.closed.addEventListener('abort', close);
  return { shell: async () => unused.pop() ?? start(closing.signal), close };
}

/** ssh offers the agent's keys before a named file, and so can use up its tries before it gets to the right one. */
async function namedKeysFirst(login: OpenSshLogin): Promise<Shell> {
  const { agent, identityFiles, isOn } = login.chain.settings;
  const held = agent && identityFiles.length > 0 && !isOn('identitiesonly') ? await login.pool.agentKeys(agent) : [];
  // A named key that the agent holds comes first anyway, and a try in vain counts as a failed login.
  const comesLate = ({ flaw, publicKey }: KeyFile): boolean => !flaw && !held?.some((key) => publicKey?.equals(key));
  const isCrowded = (held?.length ?? 0) >= crowdedAgentKeys && identityFiles.map(login.pool.keyFile).some(comesLate);
  if (!isCrowded || namedKeysRefused.has(login.chain)) return startSsh(login);
  const args = ['-o', 'IdentitiesOnly=yes', '-o', 'PreferredAuthentications=publickey', ...login.args];
  return startSsh({ ...login, args }).catch((error: unknown) => {
    if (!(error instanceof DeniedError)) throw error;
    namedKeysRefused.add(login.chain);
    return startSsh(login);
  });
}
