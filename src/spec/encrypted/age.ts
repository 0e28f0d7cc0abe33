import { createCipheriv, hkdfSync, randomBytes } from 'node:crypto';
import { armor, Decrypter, Encrypter, generateIdentity, identityToRecipient, type Identity } from 'age-encryption';
import { specError, type Place, type SpecError } from '../../model/problem.ts';
import type { OpenedContent, Opened } from './content.ts';

// Import this file lazily: the library takes long to load.
export { generateIdentity, identityToRecipient };

export interface AgeFile {
  readonly bytes: Buffer;
  readonly header: Buffer;
  readonly armored: boolean;
  /** For each reader, the type of its key: `X25519`, `scrypt`, `ssh-ed25519`. */
  readonly readers: readonly string[];
  readonly place: Place;
}

export type AgeKey = { readonly identities: readonly string[] } | { readonly passphrase: string };
export type AgeReaders = { readonly recipients: readonly string[] } | { readonly passphrase: string };

const CHUNK = 64 * 1024;

export function parseAge(content: OpenedContent, place: Place): AgeFile {
  let bytes: Buffer;
  try {
    bytes = content.format === 'age' ? content.bytes : Buffer.from(armor.decode(content.text.replace(/[ \t]+$/gm, '')));
  } catch {
    throw damaged(place);
  }
  const lastLine = bytes.indexOf('\n--- ');
  if (lastLine === -1) throw damaged(place);
  const header = bytes.subarray(0, bytes.indexOf('\n', lastLine + 1) + 1);
  const types = [...header.toString('latin1').matchAll(/^-> (\S+)/gm)].map(([, type = '']) => type);
  return {
    bytes,
    header,
    armored: content.format !== 'age',
    readers: types.filter((type) => !type.endsWith('-grease')),
    place,
  };
}

/** Undefined if the key is not one of the file's. */
export async function decryptAge(file: AgeFile, key: AgeKey): Promise<Opened | undefined> {
  const decrypter = new Decrypter();
  if ('passphrase' in key) decrypter.addPassphrase(key.passphrase);
  else for (const identity of key.identities) decrypter.addIdentity(identity);
  try {
    const fileKey = await decrypter.decryptHeader(file.header);
    return { plain: await decryptWith(fileKey, file.bytes), reseal: (plain) => reseal(file, fileKey, plain) };
  } catch (error) {
    if (error instanceof Error && error.message.startsWith('no identity matched')) return undefined;
    throw damaged(file.place);
  }
}

/** Armored, so that the file is text to git and to editors. */
export async function encryptAge(plain: Buffer, readers: AgeReaders): Promise<Buffer> {
  const encrypter = new Encrypter();
  if ('passphrase' in readers) encrypter.setPassphrase(readers.passphrase);
  else for (const recipient of readers.recipients) encrypter.addRecipient(recipient);
  return Buffer.from(armor.encode(await encrypter.encrypt(plain)));
}

export function isRecipient(text: string): boolean {
  return accepts(() => new Encrypter().addRecipient(text));
}

export function isIdentity(text: string): boolean {
  return accepts(() => new Decrypter().addIdentity(text));
}

/**
 * An age file does not name its recipients, but its header holds the file key for each of them. So an edit keeps the
 * header, and nobody can be locked out. The payload's own key comes from the file key and a fresh nonce.
 */
async function reseal({ header, armored }: AgeFile, fileKey: Uint8Array, plain: Buffer): Promise<Buffer> {
  const nonce = randomBytes(16);
  const key = Buffer.from(hkdfSync('sha256', fileKey, nonce, 'payload', 32));
  const count = Math.max(1, Math.ceil(plain.length / CHUNK));
  const chunks = Array.from({ length: count }, (_, index) => {
    const counter = Buffer.alloc(12);
    counter.writeUInt32BE(index, 7);
    counter.writeUInt8(Number(index === count - 1), 11);
    const cipher = createCipheriv('chacha20-poly1305', key, counter, { authTagLength: 16 });
    return [cipher.update(plain.subarray(index * CHUNK, (index + 1) * CHUNK)), cipher.final(), cipher.getAuthTag()];
  });
  const bytes = Buffer.concat([header, nonce, ...chunks.flat()]);
  if (!plain.equals(await decryptWith(fileKey, bytes))) throw new Error('the encrypted file does not read back');
  return armored ? Buffer.from(armor.encode(bytes)) : bytes;
}

async function decryptWith(fileKey: Uint8Array, bytes: Buffer): Promise<Buffer> {
  const known: Identity = { unwrapFileKey: () => fileKey };
  const decrypter = new Decrypter();
  decrypter.addIdentity(known);
  return Buffer.from(await decrypter.decrypt(bytes));
}

function accepts(attempt: () => void): boolean {
  try {
    attempt();
    return true;
  } catch {
    return false;
  }
}

function damaged(place: Place): SpecError {
  const suggestion = 'Restore it from version control. A binary age file does not survive a change of line ends.';
  return specError('encrypted', 'this age file is cut off or damaged', place, suggestion);
}
