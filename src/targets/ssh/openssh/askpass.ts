import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { HostError } from '../../target.ts';
import { messageOf } from '../basics/errors.ts';
import script from './askpass.sh';

/** `kind` is `confirm` for yes or no, `none` for a notice, and otherwise `secret`. */
export type Answerer = (question: string, kind: string) => Promise<string | undefined>;

export interface Askpass {
  /** Private, and removed by `close`. */
  readonly directory: string;
  readonly environment: NodeJS.ProcessEnv;
  close(): void;
}

/** ssh runs without a terminal, out of reach of Ctrl-C, so its questions come to urk through SSH_ASKPASS. */
export function serveAskpass(answer: Answerer): Askpass {
  const directory = privateDirectory();
  const [program, socketPath] = [join(directory, 'askpass'), join(directory, 'socket')];
  writeFileSync(program, script, { mode: 0o700 });
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    let text = '';
    socket
      .unref()
      .setEncoding('utf8')
      .on('error', () => {});
    socket.on('data', (chunk: string) => (text += chunk));
    socket.on('end', () => {
      const [kind = '', question = ''] = text.split(/ (.*)/s);
      const reply = (given?: string): unknown => socket.end(given === undefined ? '' : `${given}\n`);
      void answer(question, kind).then(reply, () => reply());
    });
  });
  server
    .on('error', () => {})
    .listen(socketPath)
    .unref();
  const close = (): void => {
    openOnes.delete(close);
    server.close();
    rmSync(directory, { recursive: true, force: true });
  };
  openOnes.add(close);
  const environment = {
    SSH_ASKPASS: program,
    SSH_ASKPASS_REQUIRE: 'force',
    // Before 8.4, OpenSSH asks this way only if there is a display.
    DISPLAY: process.env.DISPLAY ?? 'none',
    URK_ASKPASS_NODE: process.execPath,
    URK_ASKPASS_SOCKET: socketPath,
  };
  return { directory, environment, close };
}

const openOnes = new Set<() => void>();
process.once('exit', () => openOnes.forEach((close) => close()));

function privateDirectory(): string {
  try {
    return mkdtempSync(join(tmpdir(), 'urk-ssh-'));
  } catch (error) {
    throw new HostError(`the openssh transport needs a temporary folder (set TMPDIR): ${messageOf(error)}`);
  }
}
