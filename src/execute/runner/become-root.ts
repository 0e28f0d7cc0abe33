import { HostError } from '../../targets/target.ts';
import type { HostOptions } from '../host.ts';

/** `sudo-terminal` is for sudoers with `requiretty`. On a host without sudo, each of them means doas. */
export type WayToRoot = 'sudo' | 'sudo-terminal' | 'doas';

/** What login.sh has told so far, by the first word of each line. */
export type Said = ReadonlyMap<string, string>;

const SUDO_OFF = 'Log in as root, or set `sudo: false` to work as the login user.';

/** One way to become root has failed. */
export class RootRefusedError extends HostError {
  constructor(
    message: string,
    readonly said: Said,
  ) {
    super(message);
  }
}

/** Tries sudo, then sudo on a terminal, then doas, as far as the host has them. */
export async function byAnyWayToRoot<T>(options: HostOptions, start: (way: WayToRoot) => Promise<T>): Promise<T> {
  const reasons = new Map<string, string>();
  for (let way: WayToRoot | undefined = 'sudo'; way;) {
    try {
      return await start(way);
    } catch (error) {
      if (!(error instanceof RootRefusedError) || options.stop?.aborted) throw error;
      reasons.set(toolOf(error.said), error.message);
      way = nextWay(error.said);
    }
  }
  throw new HostError([...reasons.values(), SUDO_OFF].join('\n'));
}

function nextWay(said: Said): WayToRoot | undefined {
  // sudo words its need of a terminal in the login's language, but always before it asks for a password.
  if (said.get('way') === 'sudo' && !said.has('password') && said.has('has-script')) return 'sudo-terminal';
  return toolOf(said) === 'sudo' && said.has('has-doas') ? 'doas' : undefined;
}

function toolOf(said: Said): string {
  return said.get('way') === 'doas' ? 'doas' : 'sudo';
}

/** Explains a login shell that ended, having printed `why`, before it was root. */
export function rootRefused(said: Said, why: string, otherwise: string): HostError {
  if (!said.has('way')) return new RootRefusedError('the login is not root and the host has no sudo or doas.', said);
  const tool = toolOf(said);
  // With nothing printed it was the connection that failed, and another way would fare no better.
  if (why === '') return new HostError(`could not become root through ${tool}: ${otherwise}`);
  if (tool === 'doas' && said.has('password') && /authentication failed/i.test(why)) return wrongPassword(said);
  const lacksTerminal = !said.has('has-script') && /tty|auth\w+ required/i.test(why);
  const other = tool === 'doas' ? 'permit this account with `nopass`' : 'turn off `requiretty` for this account';
  const remedy = lacksTerminal ? `\nThat needs a terminal: install \`script\` from util-linux, or ${other}.` : '';
  return new RootRefusedError(`could not become root through ${tool}: ${why}${remedy}`, said);
}

export function wrongPassword(said: Said): HostError {
  return new HostError(`${toolOf(said)} did not accept the password`);
}

export async function passwordForRoot(options: HostOptions, said: Said): Promise<string> {
  const tool = toolOf(said);
  const password = await options.sudoPassword?.();
  if (!password) {
    const remedy = 'Set URK_SUDO_PASSWORD, or run urk on a terminal to be asked for it.';
    throw new RootRefusedError(`${tool} asks for a password. ${remedy}`, said);
  }
  // Only one line is read, and the rest would be left to root's shell.
  if (/[\r\n]/.test(password)) throw new HostError('the sudo password holds a line break');
  if (tool === 'doas' && /[^\P{Cc}\t]/u.test(password))
    throw new HostError('the password holds a control character, which cannot be typed for doas');
  return password;
}
