import { createHash } from 'node:crypto';
import { homedir, hostname, userInfo } from 'node:os';
import { specError } from '../../../model/problem.ts';

export type Tokens = Readonly<Record<string, string>>;

interface Names {
  readonly alias: string;
  readonly address: string;
  readonly port: number;
  readonly user: string;
  readonly hostKeyAlias?: string;
  readonly proxyJump?: string;
}

/** What `%h` and its like stand for. */
export function hostTokens({ alias, address, port, user, hostKeyAlias, proxyJump }: Names): Tokens {
  const local = hostname();
  return {
    C: createHash('sha1').update(`${local}${address}${port}${user}`).digest('hex'),
    d: homedir(),
    h: address,
    i: String(process.getuid?.() ?? 0),
    j: proxyJump ?? '',
    k: hostKeyAlias ?? alias,
    L: local.replace(/\..*/, ''),
    l: local,
    n: alias,
    p: String(port),
    r: user,
    u: localUser(),
  };
}

export function expandTokens(text: string, tokens: Tokens): string {
  return text.replace(/%(.?)/g, (_, letter: string) => tokenValue(letter, tokens, text));
}

/** Paths also take `~` and `${NAME}`. */
export function expandPath(text: string, tokens: Tokens): string {
  const expanded = text.replace(/%(.?)|\$\{(\w+)\}/g, (_, letter: string | undefined, name: string) => {
    const value = letter === undefined ? process.env[name] : tokenValue(letter, tokens, text);
    if (value === undefined)
      throw specError('ssh-config', `"${text}" in the ssh config needs ${name}, which is not set`);
    return value;
  });
  return expandHome(expanded);
}

export function expandHome(path: string): string {
  return path.replace(/^~([^/]*)/, (whole, user) => (user === '' || user === localUser() ? homedir() : whole));
}

let knownLocalUser: string | undefined;

export function localUser(): string {
  return (knownLocalUser ??= account()?.username ?? process.env.USER ?? process.env.LOGNAME ?? 'root');
}

/** Undefined in a container that runs under an id with no account. */
export function account(): { readonly username: string; readonly homedir: string } | undefined {
  try {
    return userInfo();
  } catch {
    return undefined;
  }
}

function tokenValue(letter: string, tokens: Tokens, text: string): string {
  const value = letter === '%' ? '%' : tokens[letter];
  if (value !== undefined) return value;
  throw specError(
    'ssh-config',
    `"${text}" in the ssh config holds the unknown token %${letter}`,
    undefined,
    'Write %% for a percent sign.',
  );
}
