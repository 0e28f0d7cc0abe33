import { isIPv6 } from 'node:net';
import { specError } from '../model/problem.ts';

export interface Address {
  readonly user?: string;
  readonly host: string;
  readonly port?: number;
}

/** Reads `[ssh://][user@]host[:port]`. An IPv6 address needs brackets only when a port follows. */
export function parseAddress(text: string): Address {
  const refuse = (why: string): never => {
    throw specError(
      'bad-address',
      `${JSON.stringify(text)} is not a host: ${why}`,
      undefined,
      'Write [user@]host[:port].',
    );
  };
  const bare = text.replace(/^ssh:\/\/(.*?)\/?$/s, '$1');
  const at = bare.lastIndexOf('@');
  const user = at < 0 ? undefined : bare.slice(0, at);
  const rest = bare.slice(at + 1);
  // Node takes milliseconds to compile its pattern for IPv6.
  const isBare = /:.*:/.test(rest) && isIPv6(rest);
  const parts = isBare ? [rest, rest] : (/^\[(.*)\](?::(.*))?$/s.exec(rest) ?? /^([^:]*)(?::(.*))?$/s.exec(rest));
  const [, host = '', portText] = parts ?? [];
  const port = portText === undefined ? undefined : parsePort(portText);
  if (portText !== undefined && port === undefined) refuse('the port must be a number from 1 to 65535');
  const flaw = nameFlaw('host', host) ?? (user === undefined ? undefined : nameFlaw('user', user));
  if (flaw) refuse(flaw);
  return { ...(user === undefined ? {} : { user }), host, ...(port === undefined ? {} : { port }) };
}

export function parsePort(text: string): number | undefined {
  return /^\d{1,5}$/.test(text) && Number(text) >= 1 && Number(text) <= 65535 ? Number(text) : undefined;
}

/**
 * Why a name cannot be used, if so. Names reach `ssh` as arguments, and ProxyCommand and `Match exec` as shell text,
 * so they may hold nothing that either would act on. The backslash of `DOMAIN\user` and a last `$` are inert.
 */
export function nameFlaw(role: 'host' | 'user', name: string): string | undefined {
  if (name === '') return `the ${role} name is empty`;
  if (name.startsWith('-')) return `a ${role} name cannot start with "-"`;
  const odd =
    role === 'host'
      ? /[^\p{L}\p{M}\p{N}_.:%+=/-]/u.exec(name)
      : /[^\p{L}\p{M}\p{N}_.:%+=/@#$\\-]|\$(?!$)|\\$|^#/u.exec(name);
  return odd ? `a ${role} name cannot hold ${JSON.stringify(odd[0])}` : undefined;
}
