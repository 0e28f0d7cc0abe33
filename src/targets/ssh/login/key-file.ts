import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../basics/errors.ts';
import { isPlainKey, keyType, readStrings } from '../basics/key-encoding.ts';
import { readSshFile, readSshFileIfAny } from '../basics/text-file.ts';
import type { SshSettings } from '../config/settings.ts';

const usualNames = ['id_ed25519', 'id_ecdsa', 'id_rsa', 'id_ed25519_sk', 'id_ecdsa_sk'];
const openSshMagic = 'openssh-key-v1\0';

/** What can be told about a key file without its passphrase. */
export interface KeyFile {
  readonly path: string;
  /** Missing if the file cannot be read, or holds only the public half. */
  readonly privateText?: string;
  readonly publicKey?: Buffer;
  readonly isEncrypted: boolean;
  /** Why it cannot be read. */
  readonly flaw?: string;
  /** Why only OpenSSH can use it. */
  readonly openSshOnly?: string;
}

/** The named key files, or else those of the usual ones that exist. */
export function keyPaths({ identityFiles }: SshSettings): readonly string[] {
  if (identityFiles.length > 0) return identityFiles;
  return usualNames.map((name) => join(homedir(), '.ssh', name)).filter((path) => existsSync(path));
}

export function readKeyFile(path: string): KeyFile {
  let text = '';
  let flaw: string | undefined;
  try {
    text = readSshFile(path);
  } catch (error) {
    flaw = existsSync(path) ? messageOf(error) : 'no such file';
  }
  const body = /-----BEGIN OPENSSH PRIVATE KEY-----([^-]*)/.exec(text)?.[1] ?? '';
  const bytes = Buffer.from(body, 'base64');
  // The cipher, the key derivation and its options; then a count, and the public key.
  const header = readStrings(bytes, openSshMagic.length).slice(0, 3);
  const [embedded] = readStrings(
    bytes,
    header.reduce((at, field) => at + 4 + field.length, openSshMagic.length + 4),
  );
  const alone = publicLine(text);
  const publicKey = embedded ?? alone ?? publicLine(readSshFileIfAny(`${path}.pub`) ?? '');
  const isEncrypted = header[0] ? header[0].toString() !== 'none' : /ENCRYPTED|^Encryption: aes/m.test(text);
  const privateText = flaw || alone ? undefined : text;
  return { path, privateText, publicKey, isEncrypted, flaw, openSshOnly: whyOpenSshOnly(path, text, publicKey) };
}

function publicLine(text: string): Buffer | undefined {
  const [type, encoded = ''] = text.trim().split(/\s+/);
  const key = Buffer.from(encoded, 'base64');
  return type && keyType(key) === type ? key : undefined;
}

function whyOpenSshOnly(path: string, text: string, publicKey: Buffer | undefined): string | undefined {
  if (existsSync(`${path}-cert.pub`)) return `the certificate ${path}-cert.pub`;
  if (publicKey && !isPlainKey(publicKey)) return `the ${keyType(publicKey)} key ${path}`;
  return /-----BEGIN (ENCRYPTED )?PRIVATE KEY/.test(text) ? `the PKCS#8 key ${path}` : undefined;
}
