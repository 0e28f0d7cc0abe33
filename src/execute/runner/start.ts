import { randomBytes } from 'node:crypto';
import { quote, sh } from '../../model/quote.ts';
import { HostError, type Connection } from '../../targets/target.ts';
import { readFacts, type Login, type HostDescription } from './facts.ts';
import type { HostOptions } from '../host.ts';
import loginSource from '../shell/login.sh';
import { firstWord } from './frames.ts';
import { Runner } from './runner.ts';
import { linkSource } from './source.ts';

const SILENCE_SECONDS = 40;
const KEPT_NOISE = 4096;
const KEPT_LINES = 5;

export interface Started extends HostDescription {
  readonly runner: Runner;
  readonly login: Login;
}

/** Starts the runner, through sudo if need be, and gathers the facts: one round trip, and one more for sudo. */
export async function startRunner(connection: Connection, options: HostOptions): Promise<Started> {
  const runner = new Runner(await connection.shell(), options.silenceSeconds ?? SILENCE_SECONDS);
  // Unlike the nonce, the greeting shows in sudo's command line.
  const greeting = `urk-${randomBytes(8).toString('hex')}`;
  const source = `${linkSource}u_nonce=${quote(runner.nonce)}\nurk_main\nexit`;
  const said = new Map<string, string>();
  const noise: string[] = [];
  let unfinished = '';

  const hear = async (line: string): Promise<void> => {
    const at = line.indexOf(greeting);
    if (at === -1) {
      if (line.trim() !== '' && noise.push(line.trim()) > KEPT_LINES) noise.shift();
      return;
    }
    const [word, text] = firstWord(line.slice(at + greeting.length + 1));
    if (word === 'no-sudo') throw new HostError(`the login is not root and the host has no sudo. ${SUDO_OFF}`);
    if (word === 'root') runner.shell.stdin.write(`{\n${source}\n}\n`);
    if (word === 'password') await answerSudo(runner, options, said.has('password'));
    // What the login itself printed explains nothing about a later failure.
    if (word === 'login') noise.length = 0;
    said.set(word, text);
  };

  // In braces, the shell has read all of its script before any of it runs, and so never reads ahead into the orders.
  const settings = sh`u_greeting=${greeting} u_sudo=${options.sudo} u_runner=${source}`;
  runner.shell.stdin.write(`{\n${settings}\n${loginSource}}\n`);
  const abandon = (): void => runner.drop('interrupted');
  options.stop?.addEventListener('abort', abandon);
  try {
    void runner.data.read(0).catch(() => undefined);
    await runner.listen(async (message) => {
      if (!Buffer.isBuffer(message)) return;
      const lines = (unfinished + message.toString()).split('\n');
      unfinished = lines.pop()?.slice(-KEPT_NOISE) ?? '';
      for (const line of lines) await hear(line.slice(-KEPT_NOISE));
    });
    const login = { id: said.get('login') ?? '', home: said.get('home') ?? '', ssh: said.get('ssh') ?? '' };
    return { runner, login, ...(await readFacts(runner, login)) };
  } catch (error) {
    const explained = error === runner.lost ? startFailure(error, [...noise, unfinished], said, options) : error;
    runner.drop('it did not start');
    throw explained;
  } finally {
    options.stop?.removeEventListener('abort', abandon);
  }
}

const SUDO_OFF = 'Log in as root, or set `sudo: false` to work as the login user.';

async function answerSudo(runner: Runner, options: HostOptions, askedBefore: boolean): Promise<void> {
  if (askedBefore) throw new HostError('sudo did not accept the password');
  runner.patient = true;
  const password = await options.sudoPassword?.();
  runner.patient = false;
  if (password === undefined) {
    throw new HostError(
      'sudo asks for a password. Set URK_SUDO_PASSWORD, or run urk on a terminal to be asked for it.',
    );
  }
  // sudo reads one line, and would leave the rest to root's shell.
  if (/[\r\n]/.test(password)) throw new HostError('the sudo password holds a line break');
  runner.shell.stdin.write(`${password}\n`);
}

function startFailure(error: unknown, noise: string[], said: Map<string, string>, options: HostOptions): HostError {
  const printed = noise.filter((line) => line !== '').join('\n');
  const why = printed || (error instanceof Error ? error.message : String(error));
  const inSudo = options.sudo && said.has('login') && !said.has('root') && !said.get('login')?.startsWith('uid=0');
  if (!inSudo) return new HostError(`could not start sh on the host: ${why}`);
  const remedy = /must have a tty/.test(why) ? 'StepInbox off `requiretty` for this account in sudoers.' : SUDO_OFF;
  return new HostError(`could not become root through sudo: ${why}\n${remedy}`);
}
