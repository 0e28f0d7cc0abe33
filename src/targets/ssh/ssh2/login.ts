import { printable } from '../../printable.ts';
import { HostError } from '../../target.ts';
import { DeniedError, NeedsOpenSshError, TransientError } from '../basics/errors.ts';
import { isPlainKey } from '../basics/key-encoding.ts';
import { loginName } from '../config/settings.ts';
import type { Trust } from '../host-keys/verify.ts';
import { passwordsFor } from '../login/passwords.ts';
import type { LoginReply } from './internals.ts';
import type { LoginExchange } from './login-exchange.ts';
import { keyboardMethod, keyMethod, passwordMethod, type LoginMethod, type LoginState } from './login-methods.ts';
import type { Ssh2Login } from './options.ts';

/** Tries the methods in the config's order, for as many rounds as the server asks. The error says what was tried. */
export async function logIn(exchange: LoginExchange, login: Ssh2Login, trust: Trust): Promise<void> {
  const { settings, pool } = login;
  const tried = new Set<string>();
  const passwords = passwordsFor(settings, pool.questions, login);
  const state: LoginState = { ...login, exchange, passwords, tried, secretsSent: 0, agentDeclined: false };
  const methods = new Map<string, LoginMethod>([['publickey', keyMethod(state)]]);
  if (trust === 'known')
    methods.set('keyboard-interactive', keyboardMethod(state)).set('password', passwordMethod(state));
  else tried.add('no password, since the host key has changed');
  // A request for no method tells which the server has. It is put off, as the first key usually works.
  let offered: readonly string[] | undefined;
  let hasProbed = false;
  const probe = (): Promise<LoginReply | undefined> => ((hasProbed = true), exchange.ask((send) => send.none()));

  async function nextAttempt(): Promise<LoginReply | undefined> {
    for (const name of settings.methods) {
      if (name !== 'publickey' && !offered && !hasProbed) return probe();
      if (offered && !offered.includes(name)) continue;
      if (name !== 'publickey') await switchIfBetter(state, offered ?? []);
      const reply = await methods.get(name)?.();
      if (reply) return reply;
      methods.delete(name);
    }
    await switchIfBetter(state, offered ?? []);
    return hasProbed ? undefined : probe();
  }

  const account = (): string =>
    `Tried: ${[...tried].join('; ') || 'nothing, as there is no key file and no agent key'}` +
    (offered ? `. The host accepts: ${printable(offered.join(', '))}` : '');
  try {
    for (let reply = await nextAttempt(); reply; reply = await nextAttempt()) {
      if (reply.type === 'success') return passwords.accepted();
      if (reply.type === 'password-expired') throw new HostError('the password has expired');
      if (reply.type === 'failure') offered = reply.methods;
    }
  } catch (error) {
    // Sending a wrong password again and again could lock the account.
    const mayRetry = error instanceof TransientError && state.secretsSent === 0 && !offered;
    if (!(error instanceof HostError) || error instanceof NeedsOpenSshError || mayRetry) throw error;
    const why = error.message.replace(/^cannot connect to \S+ /, '');
    const advice = /too many auth/i.test(why) ? '. Name the right key with IdentityFile' : '';
    throw new DeniedError(`login as ${loginName(settings)} failed: ${why}. ${account()}${advice}`);
  }
  throw new DeniedError(`login as ${loginName(settings)} failed: permission denied. ${account()}`);
}

/** Before anyone is asked for a password, gives way to OpenSSH if that has credentials which ssh2 cannot use. */
async function switchIfBetter(state: LoginState, offered: readonly string[]): Promise<void> {
  const { settings, pool } = state;
  if (!state.canSwitch) return;
  // A key that was added with `ssh-add -h` signs only for a client that proves which host it talks to.
  if (state.agentDeclined) throw new NeedsOpenSshError('the agent did not sign');
  if (settings.isOn('gssapiauthentication') && offered.includes('gssapi-with-mic'))
    throw new NeedsOpenSshError('the host offers GSSAPI');
  const held = settings.agent && offered.includes('publickey') ? await pool.agentKeys(settings.agent) : [];
  if (held?.some((key) => !isPlainKey(key)))
    throw new NeedsOpenSshError('the agent holds a certificate or a security key');
}
