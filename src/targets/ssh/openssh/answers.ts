import { printable } from '../../printable.ts';
import { HostError } from '../../target.ts';
import { JumpDeniedError } from '../basics/errors.ts';
import { memo } from '../basics/memo.ts';
import { hopsOf } from '../config/jump-chain.ts';
import { loginName, type SshSettings } from '../config/settings.ts';
import { unknownHostKey } from '../host-keys/verify.ts';
import { asksForPassword, noPasswordAdvice, passwordsFor, type Passwords } from '../login/passwords.ts';
import type { Answerer } from './askpass.ts';
import type { OpenSshLogin } from './options.ts';

export interface Responder {
  readonly answer: Answerer;
  /** In words, for the error. */
  readonly tried: ReadonlySet<string>;
  /** Tells that the login has worked. */
  accepted(): void;
}

/** Answers ssh's questions as ssh2's are answered. `giveUp` ends the login: ssh would send an empty password. */
export function createResponder(
  { chain, pool, password }: OpenSshLogin,
  giveUp: (error: HostError) => void,
): Responder {
  const { questions } = pool;
  const tried = new Set<string>();
  const passphrases = memo((keyFile) => questions.passphrases(keyFile));
  const passwords = new Map<SshSettings, Passwords>();
  const denied = (hop: SshSettings, why: string): undefined => {
    giveUp(new (hop === chain.settings ? HostError : JumpDeniedError)(`login as ${loginName(hop)} failed: ${why}`));
  };

  async function nextPassword(hop: SshSettings): Promise<string | undefined> {
    const isJump = hop !== chain.settings;
    const source =
      passwords.get(hop) ?? passwordsFor(hop, questions, { password: isJump ? undefined : password, isJump });
    passwords.set(hop, source);
    const next = await source.next();
    if (next !== undefined) tried.add(source.source);
    else if (!tried.has(source.source)) tried.add(noPasswordAdvice);
    return next ?? denied(hop, 'permission denied');
  }

  async function confirmHost(name: string, question: string): Promise<string> {
    const [, type = '', fingerprint = ''] = /(\S+) key fingerprint is:? (\S+?)\.?$/m.exec(question) ?? [];
    if (await questions.trusts(name, `${type} ${fingerprint}`)) return 'yes';
    giveUp(unknownHostKey(name, `${type} ${fingerprint}`));
    return 'no';
  }

  // ssh puts `(user@host) ` before what a server asks, so a server cannot pose as ssh to get a passphrase.
  const answer: Answerer = async (question, kind) => {
    if (kind === 'none') return undefined;
    const unknownHost = /^The authenticity of host '(\S+)/.exec(question)?.[1];
    if (unknownHost) return confirmHost(unknownHost, question);
    const keyFile = /^Enter passphrase for key '(.*)': $/.exec(question)?.[1];
    if (keyFile) {
      const passphrase = await passphrases(keyFile).next();
      if (passphrase === undefined) tried.add(`${keyFile} stayed locked: give its passphrase, or add it to an agent`);
      return passphrase;
    }
    // The asker may also be an ssh inside a ProxyCommand, which must not get the host's password.
    const [, asker, asked = question] =
      /^\((\S+)\) (.*)/s.exec(question) ?? /^(\S+)'s (password: )$/.exec(question) ?? [];
    const hop = hopsOf(chain).findLast(
      ({ user, hostKeyAlias, address }) => asker === `${user}@${hostKeyAlias ?? address}`,
    );
    if (hop && asksForPassword(asked)) return nextPassword(hop);
    const typed = await questions.ask(question, kind !== 'confirm' && !question.includes('(yes/no'));
    return typed ?? denied(hop ?? chain.settings, `nobody answered the question "${printable(asked)}"`);
  };
  return { answer, tried, accepted: () => passwords.forEach((source) => source.accepted()) };
}
