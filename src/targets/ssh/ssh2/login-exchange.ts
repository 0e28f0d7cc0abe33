import type { Client } from 'ssh2';
import { HostError } from '../../target.ts';
import type { SshSettings } from '../config/settings.ts';
import { takeOverLogin, type LoginRequests, type LoginReply } from './internals.ts';

/** The login, as requests and their replies. Everything here rejects once the connection has failed. */
export interface LoginExchange {
  /** `request` may be left unsent by resolving with false; then there is no reply. */
  ask(request: (requests: LoginRequests) => void | Promise<boolean>, seconds?: number): Promise<LoginReply | undefined>;
  /** Undefined if the server does not say which it takes. */
  signatureAlgorithms(): Promise<readonly string[] | undefined>;
  wait<T>(work: Promise<T>): Promise<T>;
}

export function createLoginExchange(
  client: Client,
  settings: SshSettings,
  failed: Promise<never>,
  connectSeconds: number,
): LoginExchange {
  const patience = Math.max(connectSeconds, settings.aliveSeconds * (settings.aliveCount + 1));
  let deliver: ((reply: LoginReply) => void) | undefined;
  let announced: readonly string[] | undefined;
  let accept!: () => void;
  const accepted = new Promise<void>((resolve) => (accept = resolve));
  const requests = takeOverLogin(client, settings.user, {
    onReady: accept,
    onSignatureAlgorithms: (algorithms) => (announced ??= algorithms),
    onReply: (reply) => deliver?.(reply),
  });

  const wait = <T>(work: Promise<T>): Promise<T> => Promise.race([failed, work]);
  async function waitForHost<T>(work: Promise<T>, seconds: number): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new HostError(`no answer for ${seconds} s`)), Math.min(seconds, 86_400) * 1000);
    });
    return wait(Promise.race([work, late])).finally(() => clearTimeout(timer));
  }
  return {
    wait,
    signatureAlgorithms: async () =>
      announced ??
      waitForHost(
        accepted.then(() => announced),
        patience,
      ),
    async ask(request, seconds = 0): Promise<LoginReply | undefined> {
      const reply = new Promise<LoginReply>((resolve) => (deliver = resolve));
      const isSent = await wait((async () => request(requests))());
      return isSent === false ? undefined : waitForHost(reply, Math.max(seconds, patience));
    },
  };
}
