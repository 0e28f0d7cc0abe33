import { printable } from '../../printable.ts';
import { HostError } from '../../target.ts';
import { rsaBits } from '../basics/key-encoding.ts';
import { loginName } from '../config/settings.ts';
import { asksForPassword, noPasswordAdvice, type Passwords } from '../login/passwords.ts';
import { algorithms, signingKeyType } from './algorithms.ts';
import type { Challenge, LoginReply } from './internals.ts';
import type { LoginExchange } from './login-exchange.ts';
import { loginKeys, type LoginKey } from './login-keys.ts';
import type { Ssh2Login } from './options.ts';

/** The server may be waiting for a tap on a phone. */
const challengeSeconds = 120;
const challengeRoundsAtMost = 10;

export interface LoginState extends Ssh2Login {
  readonly exchange: LoginExchange;
  readonly passwords: Passwords;
  /** In words, for the error. */
  readonly tried: Set<string>;
  secretsSent: number;
  agentDeclined: boolean;
}

/** Makes its next attempt. Undefined when it has none left. */
export type LoginMethod = () => Promise<LoginReply | undefined>;

export function keyMethod(state: LoginState): LoginMethod {
  const { settings, pool, exchange, tried } = state;
  const remaining = loginKeys(settings, pool);
  const offered = new Set<string>();
  return async () => {
    for (let next = await exchange.wait(remaining.next()); !next.done; next = await exchange.wait(remaining.next())) {
      const loginKey = next.value;
      if (typeof loginKey === 'string') tried.add(loginKey);
      else if (!offered.has(loginKey.key.getPublicSSH().toString('base64'))) {
        offered.add(loginKey.key.getPublicSSH().toString('base64'));
        const reply = await offerKey(state, loginKey);
        if (reply) return reply;
      }
    }
    return undefined;
  };
}

async function offerKey(state: LoginState, loginKey: LoginKey): Promise<LoginReply | undefined> {
  const { settings, exchange, tried } = state;
  const { key, label } = loginKey;
  if ((rsaBits(key.getPublicSSH()) ?? Infinity) < settings.requiredRsaBits)
    return void tried.add(`${label} (shorter than RequiredRSASize)`);
  const allowed = algorithms(settings, 'PubkeyAcceptedAlgorithms').filter((name) => signingKeyType(name) === key.type);
  const announced = key.type === 'ssh-rsa' ? await exchange.signatureAlgorithms() : undefined;
  // A server that announces nothing is old, and most likely wants the oldest that is allowed.
  const algorithm = announced ? allowed.find((name) => announced.includes(name)) : allowed.at(-1);
  if (!algorithm)
    return void tried.add(`${label} (PubkeyAcceptedAlgorithms and the host have no ${key.type} signature in common)`);
  tried.add(label);
  if (loginKey.asksFirst) {
    const reply = await exchange.ask((send) => send.keyQuery(key, algorithm));
    if (reply?.type !== 'key-accepted') return reply;
  }
  const reply = await exchange.ask((send) => send.signedKey(key, algorithm, (data) => loginKey.sign(algorithm, data)));
  if (reply) return reply;
  state.agentDeclined ||= loginKey.isInAgent;
  const why = loginKey.isInAgent ? 'the agent did not sign' : 'locked: give its passphrase, or add it to an agent';
  tried.delete(label);
  return void tried.add(`${label} (accepted by the host, but ${why})`);
}

export function passwordMethod(state: LoginState): LoginMethod {
  return async () => {
    const password = await nextPassword(state);
    if (password === undefined) return undefined;
    return state.exchange.ask((send) => send.password(password));
  };
}

export function keyboardMethod(state: LoginState): LoginMethod {
  const { settings, exchange } = state;
  let attemptsLeft = settings.passwordPrompts;
  return async () => {
    if (attemptsLeft-- <= 0) return undefined;
    let reply = await exchange.ask((send) => send.keyboard(), challengeSeconds);
    if (reply?.type !== 'challenges') attemptsLeft = 0;
    for (let round = 0; reply?.type === 'challenges'; round++) {
      if (round >= challengeRoundsAtMost) throw new HostError('the host does not stop asking questions');
      const answers: string[] = [];
      for (const challenge of reply.challenges) answers.push(await answer(state, reply.instructions, challenge));
      reply = await exchange.ask((send) => send.answers(answers), challengeSeconds);
    }
    return reply;
  };
}

/** With no answer the login ends: sshd cannot take another request while PAM waits for one. */
async function answer(state: LoginState, instructions: string, { prompt, echo }: Challenge): Promise<string> {
  const { settings, pool, exchange, tried } = state;
  if (!echo && asksForPassword(prompt)) {
    const password = await nextPassword(state);
    if (password === undefined) throw new HostError('permission denied');
    return password;
  }
  const question = `(${loginName(settings)}) ${instructions} ${prompt}`;
  const typed = settings.isOn('batchmode') ? undefined : await exchange.wait(pool.questions.ask(question, !echo));
  if (typed === undefined) throw new HostError(`nobody answered the question "${printable(prompt)}"`);
  tried.add(`an answer to "${printable(prompt)}"`);
  state.secretsSent++;
  return typed;
}

async function nextPassword(state: LoginState): Promise<string | undefined> {
  const { exchange, passwords, tried } = state;
  const password = await exchange.wait(passwords.next());
  if (password !== undefined) {
    tried.add(passwords.source);
    state.secretsSent++;
  } else if (!tried.has(passwords.source)) tried.add(noPasswordAdvice);
  return password;
}
