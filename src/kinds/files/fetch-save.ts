// Importing node:fs/promises itself would load it at every start.
import { promises as files } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { newHash } from '../../spec/digest.ts';

/** The line of `sha256sum`, which follows the content and so proves that all of it came. */
const TRAILER_BYTES = 68;
/** What each local file was fetched from, so that one host's file never replaces another's. */
const origins = new Map<string, string>();

/** Lands the output in `file` by a rename. With no file, or no output because the step failed, it writes nothing. */
export async function saveFetched(
  output: AsyncIterable<Buffer>,
  file: string | undefined,
  origin: string,
): Promise<void> {
  const hash = newHash();
  const temporary = join(dirname(file ?? ''), `.${crypto.randomUUID()}.urk~`);
  let handle: FileHandle | undefined;
  let tail: Buffer = Buffer.alloc(0);
  try {
    for await (const chunk of output) {
      if (file === undefined || chunk.length === 0) continue;
      handle ??= await start(file, temporary, origin);
      const pending = Buffer.concat([tail, chunk]);
      const content = pending.subarray(0, Math.max(0, pending.length - TRAILER_BYTES));
      tail = pending.subarray(content.length);
      hash.update(content);
      await handle.writeFile(content);
    }
    if (file === undefined || !handle) return;
    if (tail.toString() !== `${hash.digest('hex')}  -\n`) {
      throw new Error(`${origin} changed while it was read, or did not arrive whole`);
    }
    await files.rename(temporary, file);
  } finally {
    await handle?.close();
    if (handle) await files.rm(temporary, { force: true });
  }
}

async function start(file: string, temporary: string, origin: string): Promise<FileHandle> {
  const earlier = origins.get(file) ?? origin;
  if (earlier !== origin) throw new Error(`${file} already holds ${earlier}; leave out "flat", or use another folder`);
  origins.set(file, origin);
  await files.mkdir(dirname(file), { recursive: true, mode: 0o700 });
  return files.open(temporary, 'wx', 0o600);
}
