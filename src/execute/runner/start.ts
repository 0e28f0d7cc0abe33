import { randomBytes } from 'node:crypto';
import { quote, sh } from '../../model/quote.ts';
import { HostError, type Connection } from '../../targets/target.ts';
import { readFacts, type Login, type HostDescription } from './facts.ts';
import type { HostOptions } from '../host.ts';
import {
  byAnyWayToRoot,
  passwordForRoot,
  rootRefused,
  wrongPassword,
  type Said,
  type WayToRoot,
} from './become-root.ts';
import { firstWord } from './frames.ts';
import { Runner } from './runner.ts';
import { linkSource, loginSource, shellCheckSource } from './source.ts';

const SILENCE_SECONDS = 40;
const KEPT_NOISE = 4096;
const KEPT_LINES = 5;

export interface Started extends HostDescription {
  readonly runner: Runner;
  readonly login: Login;
}

/** Starts the runner, as root if need be, and gathers the facts: one round trip, and one more for sudo or doas. */
export async function startRunner(connection: Connection, options: HostOptions): Promise<Started> {
  const start = (way: WayToRoot | ''): Promise<Started> => startInNewShell(connection, options, way);
  return options.sudo ? byAnyWayToRoot(options, start) : start('');
}

async function startInNewShell(connection: Connection, options: HostOptions, way: WayToRoot | ''): Promise<Started> {
  const runner = new Runner(await connection.shell(), options.silenceSeconds ?? SILENCE_SECONDS);
  // Unlike the nonce, the greeting shows in sudo's command line.
  const greeting = `urk-${randomBytes(8).toString('hex')}`;
  const source = `${linkSource}u_nonce=${quote(runner.nonce)}\nurk_main\nexit`;
  const said = new Map<string, string>();
  const noise: string[] = [];
  let unfinished = '';

  const sendPassword = async (): Promise<void> => {
    if (said.has('password')) throw wrongPassword(said);
    said.set('password', '');
    runner.patient = true;
    const password = await passwordForRoot(options, said);
    runner.patient = false;
    runner.shell.stdin.write(`${password}\n`);
  };
  const hear = async (line: string): Promise<void> => {
    const at = line.indexOf(greeting);
    if (at === -1) {
      if (line.trim() !== '' && noise.push(line.trim()) > KEPT_LINES) noise.shift();
      return;
    }
    const [word, text] = firstWord(line.slice(at + greeting.length + 1));
    if (word === 'refused') throw startFailure(noise, 'it gave no reason', said, way);
    if (word === 'admitted') runner.shell.stdin.write('\n');
    if (word === 'root') runner.shell.stdin.write(`{\n${source}\n}\n`);
    if (word === 'password') await sendPassword();
    // What the login itself printed explains nothing about a later failure.
    if (word === 'login' || word === 'typing') noise.length = 0;
    said.set(word, text);
  };

  // In braces, the shell has read all of its script before any of it runs, and so never reads ahead into the orders.
  const settings = sh`u_greeting=${greeting} u_way=${way} u_runner=${source}`;
  runner.shell.stdin.write(`${shellCheckSource}{\n${settings}\n${loginSource}}\n`);
  const abandon = (): void => runner.drop('interrupted');
  options.stop?.addEventListener('abort', abandon);
  try {
    void runner.data.read(0).catch(() => undefined);
    await runner.listen(async (message) => {
      if (!Buffer.isBuffer(message)) return;
      const lines = (unfinished + message.toString()).split('\n');
      unfinished = lines.pop()?.slice(-KEPT_NOISE) ?? '';
      for (const line of lines) await hear(line.slice(-KEPT_NOISE));
      // doas has a prompt of its own, with no end of line.
      if (said.has('typing') && !said.has('admitted') && /password.*: $/i.test(unfinished)) {
        unfinished = '';
        await sendPassword();
      }
    });
    const login = { id: said.get('login') ?? '', home: said.get('home') ?? '', ssh: said.get('ssh') ?? '' };
    return { runner, login, ...(await readFacts(runner, login)) };
  } catch (error) {
    const { lost } = runner;
    const explained = lost && error === lost ? startFailure([...noise, unfinished], lost.message, said, way) : error;
    runner.drop('it did not start');
    throw explained;
  } finally {
    options.stop?.removeEventListener('abort', abandon);
  }
}

function startFailure(noise: readonly string[], otherwise: string, said: Said, way: WayToRoot | ''): HostError {
  const printed = noise.filter((line) => line !== '').join('\n');
  const isRoot = said.has('root') || said.get('login')?.startsWith('uid=0');
  if (way && said.has('login') && !isRoot) return rootRefused(said, printed, otherwise);
  return new HostError(`could not start sh on the host: ${printed || otherwise}`);
}
