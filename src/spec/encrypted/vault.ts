import { createCipheriv, createHmac, pbkdf2, pbkdf2Sync, randomBytes, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import { specError, type Place } from '../../model/problem.ts';

/** Ansible Vault 1.1, and 1.2, which adds a label to the header. */
export interface Vault {
  readonly header: string;
  readonly label?: string;
  readonly salt: Buffer;
  readonly signature: Buffer;
  readonly ciphertext: Buffer;
}

type Cipher = Record<'sign' | 'crypt', (data: Buffer) => Buffer>;

const KEY_BYTES = 80;
const ROUNDS = 10_000;
const BLOCK = 16;

export function parseVault(text: string, place: Place): Vault {
  // A label may hold spaces, and a value in a folded scalar has spaces for line ends.
  const [header = ''] = text.trim().split(/\s*[\r\n]|\s+(?=[\da-f]{32})/i, 1);
  const [mark, version, cipher, label] = header.split(';').map((field) => field.trim());
  if (mark !== '$ANSIBLE_VAULT') throw specError('encrypted', 'a !vault value must start with $ANSIBLE_VAULT', place);
  if ((version !== '1.1' && version !== '1.2') || cipher !== 'AES256') {
    throw specError(
      'encrypted',
      'only Ansible Vault 1.1 and 1.2 with AES256 can be read',
      place,
      'Renew it with: ansible-vault rekey',
    );
  }
  const body = text.trim().slice(header.length).replace(/\s/g, '');
  const parts = /^[\da-f]+$/i.test(body) ? Buffer.from(body, 'hex').toString('latin1').split('\n') : [];
  const [salt, signature, ciphertext] = parts.map((part) => Buffer.from(part, 'hex'));
  if (!salt || signature?.length !== 32 || !ciphertext?.length || ciphertext.length % BLOCK !== 0) {
    throw specError('encrypted', 'this Ansible Vault text is cut off or damaged', place);
  }
  return { header, label, salt, signature, ciphertext };
}

/** Undefined for a wrong password, which cannot be told from altered text. */
export async function decryptVault(vault: Vault, password: Buffer): Promise<Buffer | undefined> {
  return decryptWith(await derive(password, vault.salt), vault);
}

/** For the compiler, which cannot wait. */
export function decryptVaultSync(vault: Vault, password: Buffer): Buffer | undefined {
  return decryptWith(cipherOf(pbkdf2Sync(password, vault.salt, ROUNDS, KEY_BYTES, 'sha256')), vault);
}

function decryptWith({ sign, crypt }: Cipher, { signature, ciphertext }: Vault): Buffer | undefined {
  if (!timingSafeEqual(sign(ciphertext), signature)) return undefined;
  const padded = crypt(ciphertext);
  return padded.subarray(0, padded.length - (padded.at(-1) ?? 0));
}

export async function encryptVault(plain: Buffer, header: string, password: Buffer): Promise<Buffer> {
  const salt = randomBytes(32);
  const { sign, crypt } = await derive(password, salt);
  const padding = BLOCK - (plain.length % BLOCK);
  const ciphertext = crypt(Buffer.concat([plain, Buffer.alloc(padding, padding)]));
  const body = Buffer.from([salt, sign(ciphertext), ciphertext].map((part) => part.toString('hex')).join('\n'));
  return Buffer.from(`${header}\n${body.toString('hex').replace(/.{1,80}/g, '$&\n')}`);
}

async function derive(password: Buffer, salt: Buffer): Promise<Cipher> {
  return cipherOf(await promisify(pbkdf2)(password, salt, ROUNDS, KEY_BYTES, 'sha256'));
}

function cipherOf(keys: Buffer): Cipher {
  return {
    sign: (data) => createHmac('sha256', keys.subarray(32, 64)).update(data).digest(),
    // In counter mode, encrypting and decrypting are the same.
    crypt: (data) => createCipheriv('aes-256-ctr', keys.subarray(0, 32), keys.subarray(64)).update(data),
  };
}
