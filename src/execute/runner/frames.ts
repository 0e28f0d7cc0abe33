import { HostError } from '../../targets/target.ts';
import { frameVerb, type FrameVerb } from '../protocol.ts';

/** A word from the runner. */
export interface Frame {
  readonly verb: FrameVerb;
  readonly text: string;
}

export const BOUNDARY = Symbol('boundary');
const LONGEST_FRAME = 16_384;

/** Cuts a stream at each nonce, wherever the chunks end. Steps never learn the nonce, so they cannot imitate it. */
export function nonceSplitter(nonce: string): (chunk: Buffer) => (Buffer | typeof BOUNDARY)[] {
  const mark = Buffer.from(nonce);
  let held: Buffer = Buffer.alloc(0);
  return (chunk) => {
    let rest = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    const pieces: (Buffer | typeof BOUNDARY)[] = [];
    for (let at = rest.indexOf(mark); at !== -1; at = rest.indexOf(mark)) {
      if (at > 0) pieces.push(rest.subarray(0, at));
      pieces.push(BOUNDARY);
      rest = rest.subarray(at + mark.length);
    }
    let settled = Math.max(0, rest.length - mark.length + 1);
    while (settled < rest.length && mark.compare(rest, settled, rest.length, 0, rest.length - settled) !== 0) settled++;
    if (settled > 0) pieces.push(rest.subarray(0, settled));
    held = rest.subarray(settled);
    return pieces;
  };
}

/** Separates frames, which run from a nonce to a NUL, from the output of steps around them. */
export function frameParser(nonce: string): (chunk: Buffer) => (Frame | Buffer)[] {
  const split = nonceSplitter(nonce);
  let open: Buffer | undefined;
  return (chunk) => {
    const parsed: (Frame | Buffer)[] = [];
    for (const piece of split(chunk)) {
      if (piece === BOUNDARY) {
        open = Buffer.alloc(0);
      } else if (!open) {
        parsed.push(piece);
      } else {
        const end = piece.indexOf(0);
        open = Buffer.concat([open, end === -1 ? piece : piece.subarray(0, end)]);
        if (open.length > LONGEST_FRAME) throw protocolError('a frame that does not end');
        if (end === -1) continue;
        const [word, text] = firstWord(open.toString());
        const verb = frameVerb(word);
        if (!verb) throw protocolError('a frame that urk does not know');
        parsed.push({ verb, text });
        open = undefined;
        if (end + 1 < piece.length) parsed.push(piece.subarray(end + 1));
      }
    }
    return parsed;
  };
}

export function firstWord(text: string): [word: string, rest: string] {
  const space = text.indexOf(' ');
  return space === -1 ? [text, ''] : [text.slice(0, space), text.slice(space + 1)];
}

export function protocolError(what: string): HostError {
  return new HostError(`the host's shell sent ${what}`);
}
