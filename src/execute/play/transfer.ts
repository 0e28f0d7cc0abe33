import { randomBytes } from 'node:crypto';
import type { Command } from '../../model/task.ts';
import type { Content, Payload } from '../../model/work.ts';
import { heldContent } from '../program/bytes.ts';
import type { NumberedStep } from '../program/numbering.ts';
import { protocolError } from '../runner/frames.ts';
import type { Runner } from '../runner/runner.ts';
import { Upload } from '../runner/upload.ts';

/** Held content lives in the shell's memory, where it makes every fork slower. */
const LARGEST_HELD = 256 << 10;
const MOST_HELD = 16 << 20;
const LARGEST_REQUEST = 256 << 20;
const PADDING = 256 << 10;

/** Code that gives the runner the small contents among these. The others are pulled at their turn. */
export async function holdContents(entries: readonly NumberedStep<Command>[]): Promise<string> {
  const code: string[] = [];
  let held = 0;
  for (const { id, step } of entries) {
    try {
      const payload = await step.work.content?.open(Buffer.alloc(0));
      if (!payload || payload.size > LARGEST_HELD || held + payload.size > MOST_HELD) continue;
      code.push(heldContent(id, await wholePayload(payload)));
      held += payload.size;
    } catch {
      // Its own step will pull it, and fail with the cause.
    }
  }
  return code.join('');
}

export async function wholePayload(payload: Payload): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of exactly(payload)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** One content on its way to the runner: a header, exactly its size in bytes, and a verdict. */
export class Transfer {
  /** Never rejects; resolves with what went wrong at the controller, if anything did. */
  readonly done: Promise<string | undefined>;
  /** The runner could not take the rest, and is skipping to the verdict. */
  abandoned = false;

  constructor(runner: Runner, content: Content) {
    this.done = this.send(runner, content);
  }

  private async send(runner: Runner, content: Content): Promise<string | undefined> {
    const trailer = randomBytes(12).toString('hex');
    const upload = new Upload(runner.pump);
    const isWanted = (): boolean => !this.abandoned && !runner.pump.ended;
    let payload: Payload | undefined;
    let problem: string | undefined;
    try {
      const request = content.request ? await runner.data.read(LARGEST_REQUEST) : Buffer.alloc(0);
      if (!request) throw protocolError('a manifest that is too long');
      payload = await content.open(request);
      upload.begin(`${payload.size} ${trailer}\n`, payload.size);
      for await (const chunk of exactly(payload)) {
        if (!isWanted()) break;
        await upload.add(chunk);
      }
    } catch (error) {
      problem = error instanceof Error ? error.message : String(error);
    }
    if (!payload) upload.begin(`0 ${trailer}\n`, 0);
    const verdict = upload.expected === 0 && problem === undefined ? 'whole' : 'broken';
    while (upload.expected > 0 && isWanted()) await upload.add(Buffer.alloc(Math.min(upload.expected, PADDING)));
    await upload.finish(`${trailer} ${verdict}\n`);
    return problem;
  }
}

async function* exactly(payload: Payload): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of payload.read()) {
    if ((size += chunk.length) > payload.size) break;
    yield chunk;
  }
  if (size !== payload.size) throw new Error('the local file changed its size during the run');
}
