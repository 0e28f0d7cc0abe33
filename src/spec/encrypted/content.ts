import { decodeText } from '../decode.ts';

/** What a file holds, told by its content, whatever its name. */
export type OpenedContent =
  | { readonly format: 'plain' | 'vault' | 'armored-age'; readonly text: string }
  | { readonly format: 'age'; readonly bytes: Buffer };

/** Decrypted bytes, and the way to encrypt others for exactly the same readers. */
export interface Opened {
  readonly plain: Buffer;
  reseal(plain: Buffer): Promise<Buffer>;
}

export interface KeyOptions {
  readonly vaultPasswordFiles?: readonly string[];
  readonly ageIdentityFiles?: readonly string[];
  /** Missing where there is nobody to ask. */
  readonly prompt?: (question: string, options: { readonly hidden: boolean }) => Promise<string | undefined>;
}

export function classify(bytes: Buffer, file: string): OpenedContent {
  if (bytes.toString('latin1', 0, 19) === 'age-encryption.org/') return { format: 'age', bytes };
  const text = decodeText(bytes, file);
  if (/^\s*\$ANSIBLE_VAULT;/.test(text)) return { format: 'vault', text };
  return { format: /^\s*-----BEGIN AGE ENCRYPTED FILE-----/.test(text) ? 'armored-age' : 'plain', text };
}

/** For a file that need not be text. An editor may have saved it with a byte order mark, or as UTF-16. */
export function encryptionOf(bytes: Buffer): 'vault' | 'age' | undefined {
  const start = bytes.toString('latin1', 0, 128).replace(/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, '');
  if (/^\s*\$ANSIBLE_VAULT;/.test(start)) return 'vault';
  return /^(?:age-encryption\.org\/|\s*-----BEGIN AGE ENCRYPTED FILE-----)/.test(start) ? 'age' : undefined;
}
