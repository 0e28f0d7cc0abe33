import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { environmentWithoutSecrets } from '../../environment.ts';
import { HostError, type Shell } from '../../target.ts';
import { JumpDeniedError, TransientError, UnreachableError } from '../basics/errors.ts';
import { readSshFileIfAny } from '../basics/text-file.ts';
import { endpointName } from '../config/settings.ts';
import { createResponder } from './answers.ts';
import { serveAskpass } from './askpass.ts';
import { deniedIn, describeAttempts, explainFailure } from './explain.ts';
import type { OpenSshLogin } from './options.ts';
import { remoteShell } from './shell.ts';

/** ssh's own time-out ends with the handshake. This is for the rest, which may wait for a touch of a security key. */
const loginSeconds = 120;

/** Runs `ssh host sh`, and resolves once that shell answers. */
export async function startSsh(login: OpenSshLogin): Promise<Shell> {
  const { chain, pool, signal } = login;
  signal.throwIfAborted();
  let fail!: (error: unknown) => void;
  const failed = new Promise<never>((_, reject) => (fail = reject));
  const responder = createResponder(login, (error) => {
    if (error.message.endsWith('permission denied'))
      error.message += `. ${describeAttempts(chain.settings, responder.tried)}`;
    fail(error);
  });

  let [asked, unanswered] = [0, 0];
  const seconds = Math.min(pool.connectSeconds(chain.settings), 86_400) + loginSeconds;
  const timer = setTimeout(() => {
    if (unanswered === 0)
      fail(new UnreachableError(`cannot connect to ${endpointName(chain.settings)}: no shell after ${seconds} s`));
  }, seconds * 1000).unref();
  const askpass = serveAskpass(async (question, kind) => {
    [asked, unanswered] = [asked + 1, unanswered + 1];
    return responder.answer(question, kind).finally(() => (unanswered--, timer.refresh()));
  });
  // ssh's own words go to a file: the shell's stderr must carry nothing else.
  const logFile = join(askpass.directory, 'log');
  const log = (): string => readSshFileIfAny(logFile) ?? '';
  const child = spawn('ssh', ['-E', logFile, ...fixedOptions(login), ...login.args, 'sh'], {
    env: { ...environmentWithoutSecrets(), ...askpass.environment },
    detached: true,
  });
  child.on('error', (error) => fail(new HostError(`cannot start ssh: ${error.message}`)));
  const abort = (): void => fail(signal.reason);
  signal.addEventListener('abort', abort);

  const { shell, started } = remoteShell(child, log);
  void shell.ended.then(() => askpass.close());
  try {
    const complaint = await Promise.race([started, failed]);
    if (complaint === undefined) return (responder.accepted(), shell);
    // The time that someone took to answer for a jump host counts against ConnectTimeout. The answer is kept.
    if (asked > 0 && /timed out during banner/.test(complaint)) throw new TransientError('timed out at a question');
    // Only the outer ssh writes to the log, so what is not there was said about a jump host.
    const denial = chain.via && !deniedIn(log()) && deniedIn(complaint);
    if (denial) throw new JumpDeniedError(`the login to a jump host failed: ${denial}`);
    throw explainFailure(complaint, chain.settings, responder.tried);
  } catch (error) {
    shell.close();
    throw error;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
  }
}

/** What urk needs, whatever the config says for interactive use. */
function fixedOptions({ chain: { settings }, pool }: OpenSshLogin): string[] {
  const options = [
    `ConnectTimeout=${Math.ceil(pool.connectSeconds(settings))}`,
    `ServerAliveInterval=${settings.aliveSeconds}`,
    'ConnectionAttempts=1',
    'LogLevel=INFO',
    'ClearAllForwardings=yes',
    'PermitLocalCommand=no',
    'RemoteCommand=none',
    // An open master is used. A new one would outlive the run.
    'ControlMaster=no',
    // Only if the config has them, since older versions of ssh refuse these names.
    ...(settings.has('sessiontype') ? ['SessionType=default'] : []),
    ...['StdinNull', 'ForkAfterAuthentication']
      .filter((name) => settings.isOn(name.toLowerCase()))
      .map((name) => `${name}=no`),
  ];
  return ['-T', '-x', '-e', 'none', ...options.flatMap((option) => ['-o', option])];
}
