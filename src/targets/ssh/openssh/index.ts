import { HostError, type Connection, type Shell } from '../../target.ts';
import { DeniedError } from '../basics/errors.ts';
import { isOpenSshInstalled } from '../basics/openssh-installed.ts';
import { hopsOf } from '../config/jump-chain.ts';
import { withRetries } from '../pool/retry.ts';
import { serverName } from '../pool/state.ts';
import type { OpenSshLogin } from './options.ts';
import { startSsh } from './start.ts';

/** sshd allows six tries, and some hosts three. */
const crowdedAgentKeys = 3;

/** Each shell is one run of the system's `ssh`. The first is started here, to learn whether the login works. */
export async function connectWithOpenSsh(login: OpenSshLogin): Promise<Connection> {
  if (!isOpenSshInstalled()) throw new HostError('the openssh transport needs ssh, which is not on the PATH');
  const { chain, pool } = login;
  const throttle = pool.throttle(serverName(hopsOf(chain)[0] ?? chain.settings));
  const closing = new AbortController();
  const shells = new Set<Shell>();

  async function start(signal: AbortSignal): Promise<Shell> {
    const shell = await withRetries(chain.settings, signal, () => throttle(() => namedKeysFirst({ ...login, signal })));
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
  if ((held?.length ?? 0) < crowdedAgentKeys) return startSsh(login);
  const args = ['-o', 'IdentitiesOnly=yes', '-o', 'PreferredAuthentications=publickey', ...login.args];
  return startSsh({ ...login, args }).catch((error: unknown) => {
    if (error instanceof DeniedError) return startSsh(login);
    throw error;
  });
}
