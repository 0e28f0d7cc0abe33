import { randomBytes } from 'node:crypto';

const keptCharacters = 8192;

/** Follows one of ssh's two output streams. */
export interface DelimitedStream {
  /** The part of a chunk that is the shell's own output. */
  pass(chunk: Buffer): Buffer;
  hasStarted: boolean;
  /** The end of what came first: ssh's complaints, a banner, the greeting of a profile. */
  before: string;
  exitCode?: string;
}

/**
 * ssh tells neither when the login is done, nor that the shell has exited while a daemon holds its streams. So the
 * remote `sh` is given one line that runs another between delimiters, on both streams.
 */
export function createDelimiters(): { firstLine: string; follow: () => DelimitedStream } {
  const token = randomBytes(12).toString('hex');
  const [opening, closing] = [`<${token}>\n`, new RegExp(`<${token} (\\d+)>\n`)];
  const firstLine = [
    // The outer shell's own stderr is shut, or it would add "Killed" to the output.
    'exec 3>&2 2>/dev/null',
    `mark() { printf '<%s%s>\\n' ${token} "$1" >&3; printf '<%s%s>\\n' ${token} "$1"; }`,
    'mark; (exec sh 2>&3 3>&-); mark " $?"; exit\n',
  ].join('; ');

  function follow(): DelimitedStream {
    let tail = '';
    const afterStart = (chunk: Buffer): Buffer => {
      const [before = '', ...rest] = (stream.before + chunk.toString('latin1')).split(opening);
      stream.before = before.slice(-keptCharacters);
      stream.hasStarted = rest.length > 0;
      return Buffer.from(rest.join(''), 'latin1');
    };
    // Nothing is held back in case a delimiter follows, since the reader may be waiting for just those bytes.
    const beforeEnd = (chunk: Buffer): Buffer => {
      const [carried, text] = [tail.length, tail + chunk.toString('latin1')];
      const found = closing.exec(text);
      tail = text.slice(-2 * token.length);
      stream.exitCode = found?.[1];
      return found ? chunk.subarray(0, Math.max(0, found.index - carried)) : chunk;
    };
    const stream: DelimitedStream = {
      hasStarted: false,
      before: '',
      pass: (chunk) => (stream.exitCode ? Buffer.alloc(0) : beforeEnd(stream.hasStarted ? chunk : afterStart(chunk))),
    };
    return stream;
  }
  return { firstLine, follow };
}
