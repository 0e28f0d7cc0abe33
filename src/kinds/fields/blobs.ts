import { closeSync, createReadStream, openSync, readFileSync, readSync, statSync, type Stats } from 'node:fs';
import { newHash, sha256 } from '../../spec/digest.ts';
import { encryptionOf } from '../../spec/encrypted/content.ts';
import { FieldError, type Blob, type FieldInput } from './kind.ts';
import { refine, whenGiven, type OptionalField } from './field.ts';
import { text } from './scalars.ts';

const CHUNK_BYTES = 256 * 1024;
/** A file that has been left alone for this long cannot change again without its times showing it. */
const SETTLED_MS = 5000;
const stampOf = (stats: Stats): string => `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
const digestOf = (blob: Blob): string => blob.digest;
/** Every host asks for the same files. A stamp tells when a long-lived process has to hash one again. */
const hashed = new Map<string, { readonly stamp: string; readonly blob: Blob }>();
let scratch: Buffer | undefined;

/** Text written in the spec. */
export function inlineContent(description: string): OptionalField<Blob> {
  return refine(text(description), textBlob, digestOf);
}

/** A file at the controller, as it is. */
export function localFile(description: string): OptionalField<Blob> {
  const read = (input: FieldInput): Blob => fileBlob(input.localPath());
  return { description, schema: { type: 'string' }, syntax: 'local-path', read, meaning: whenGiven(digestOf) };
}

/** A file at the controller, rendered. */
export function localTemplate(description: string): OptionalField<Blob> {
  const read = (input: FieldInput): Blob => textBlob(input.template());
  return { description, schema: { type: 'string' }, syntax: 'template-file', read, meaning: whenGiven(digestOf) };
}

export function textBlob(content: string): Blob {
  return bytesBlob(Buffer.from(content));
}

export function bytesBlob(bytes: Buffer): Blob {
  return { size: bytes.length, digest: sha256(bytes), encryption: encryptionOf(bytes), read: () => [bytes] };
}

export function fileBlob(path: string, stats: Stats = readLocal(path, () => statSync(path))): Blob {
  if (stats.isDirectory()) {
    throw new FieldError(`${path} is a folder, not a file`, { suggestion: 'Copy a folder with "directory".' });
  }
  if (!stats.isFile()) throw new FieldError(`${path} is not a regular file`);
  const stamp = stampOf(stats);
  const known = hashed.get(path);
  if (known?.stamp === stamp) return known.blob;
  const settledStamp = Date.now() - stats.ctimeMs > SETTLED_MS ? stamp : undefined;
  const { size, digest, encryption } = readLocal(path, () => hashFile(path));
  const blob: Blob = {
    size,
    digest,
    encryption,
    path,
    read: () => (size <= CHUNK_BYTES ? readSmall(path, digest) : readLarge(path, size, digest, settledStamp)),
  };
  hashed.set(path, { stamp, blob });
  return blob;
}

/** Turns a failure of the local file system into a `FieldError`. */
export function readLocal<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    if (code === 'ENOENT' || code === 'ENOTDIR') throw new FieldError(`${path} does not exist`);
    throw new FieldError(`cannot read ${path}: ${/^\w+: ([^,]+)/.exec(message)?.[1] ?? code}`);
  }
}

function hashFile(path: string): Pick<Blob, 'size' | 'digest' | 'encryption'> {
  scratch ??= Buffer.allocUnsafe(CHUNK_BYTES);
  const hash = newHash();
  const descriptor = openSync(path, 'r');
  let size = 0;
  let encryption: Blob['encryption'];
  try {
    for (let count = readSync(descriptor, scratch); count > 0; count = readSync(descriptor, scratch)) {
      if (size === 0) encryption = encryptionOf(scratch.subarray(0, count));
      hash.update(scratch.subarray(0, count));
      size += count;
    }
  } finally {
    closeSync(descriptor);
  }
  return { size, digest: hash.digest('hex'), encryption };
}

/** A tree has thousands of these, and a stream for each would cost more than the reading. */
function* readSmall(path: string, digest: string): Generator<Buffer> {
  const bytes = readFileSync(path);
  if (sha256(bytes) !== digest) throw new Error(`${path} changed during the run`);
  yield bytes;
}

/** Holds the last chunk back until the file is known to be the same, so a changed one never arrives whole. */
async function* readLarge(path: string, size: number, digest: string, stamp?: string): AsyncGenerator<Buffer> {
  // Only where the stamp cannot tell is it hashed again, as that would slow the transfer by a tenth.
  const hash = stampOf(statSync(path)) === stamp ? undefined : newHash();
  let held: Buffer | undefined;
  let seen = 0;
  for await (const chunk of createReadStream(path, { highWaterMark: CHUNK_BYTES }) as AsyncIterable<Buffer>) {
    seen += chunk.length;
    if (seen > size) break;
    hash?.update(chunk);
    if (held) yield held;
    held = chunk;
  }
  const isSame = hash ? hash.digest('hex') === digest : stampOf(statSync(path)) === stamp;
  if (seen !== size || !isSame) throw new Error(`${path} changed during the run`);
  if (held) yield held;
}
