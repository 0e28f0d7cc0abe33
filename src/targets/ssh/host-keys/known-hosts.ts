import { createHmac, randomBytes } from 'node:crypto';
import { keyType } from '../basics/key-encoding.ts';
import { matchesPatterns } from '../basics/patterns.ts';

export interface KnownKey {
  readonly marker?: 'revoked' | 'cert-authority';
  /** The names as written: patterns with commas, or one hash. */
  readonly names: string;
  readonly key: Buffer;
  readonly file: string;
  readonly line: number;
}

/** Lines that make no sense are passed over, as OpenSSH does. */
export function parseKnownHosts(text: string, file: string): KnownKey[] {
  return text.split('\n').flatMap((content, index) => {
    const fields = content.trim().split(/\s+/);
    const marker = fields[0]?.startsWith('@') ? fields.shift()?.slice(1) : undefined;
    const [names = '', type, encoded] = fields;
    if (names.startsWith('#') || encoded === undefined) return [];
    if (marker !== undefined && marker !== 'revoked' && marker !== 'cert-authority') return [];
    const key = Buffer.from(encoded, 'base64');
    return keyType(key) === type ? { marker, names, key, file, line: index + 1 } : [];
  });
}

export function isAbout({ names }: KnownKey, name: string): boolean {
  if (!names.startsWith('|')) return matchesPatterns(name, names.toLowerCase().split(','));
  return names === hashedName(name, Buffer.from(names.split('|')[2] ?? '', 'base64'));
}

export function hashedName(name: string, salt = randomBytes(20)): string {
  return `|1|${salt.toString('base64')}|${createHmac('sha1', salt).update(name).digest('base64')}`;
}
