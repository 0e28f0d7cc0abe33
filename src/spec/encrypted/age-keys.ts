import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { decodeText, readBytes } from '../decode.ts';
import { specError, type Place } from '../../model/problem.ts';
import { typedPasswords } from './passwords.ts';
import { classify, type OpenedContent, type KeyOptions, type Opened } from './content.ts';

export interface AgeKeys {
  /** The secret keys of this user, in the order of their sources. */
  identities(): Promise<readonly string[]>;
  open(content: OpenedContent, place: Place): Promise<Opened>;
}

export function ageKeys(options: KeyOptions): AgeKeys {
  const { URK_AGE_IDENTITY_FILE: named, URK_AGE_KEY: key } = process.env;
  const given = [...(options.ageIdentityFiles ?? []), ...(named ? [named] : [])];
  const typed = typedPasswords(options);
  const sources: string[] = [];
  let loading: Promise<string[]> | undefined;
  const identities = (): Promise<string[]> => (loading ??= load());

  async function load(): Promise<string[]> {
    const files = given.length > 0 || key ? given : [defaultIdentityFile()].filter((path) => existsSync(path));
    const found: string[] = [];
    for (const file of files) {
      const content = classify(readBytes(file), file);
      const text =
        content.format === 'plain'
          ? content.text
          : decodeText((await open(content, { file, line: 1, column: 1 }, false)).plain, file);
      found.push(...(await identitiesIn(text, file)));
    }
    sources.push(...files, ...(key ? ['URK_AGE_KEY'] : []));
    return key ? [...found, ...(await identitiesIn(key, 'URK_AGE_KEY'))] : found;
  }

  async function open(content: OpenedContent, place: Place, useIdentities = true): Promise<Opened> {
    const { decryptAge, parseAge } = await import('./age.ts');
    const file = parseAge(content, place);
    if (file.readers.includes('scrypt')) {
      const opened = await typed(place.file, `Passphrase for ${place.file}:`, (passphrase) =>
        decryptAge(file, { passphrase }),
      );
      if (opened) return opened;
      throw specError(
        'encrypted',
        options.prompt
          ? 'no passphrase that opens this file was given'
          : 'this file needs a passphrase, and there is no terminal to ask on',
        place,
      );
    }
    if (!useIdentities) throw specError('encrypted', 'an identity file can be encrypted only with a passphrase', place);
    const own = await identities();
    const opened = await decryptAge(file, { identities: own });
    if (opened) return opened;
    if (file.readers.every((type) => type.startsWith('ssh-'))) {
      throw specError(
        'encrypted',
        'this age file is encrypted to SSH keys, which urk cannot use',
        place,
        'Encrypt it to an age1... recipient.',
      );
    }
    throw own.length === 0
      ? specError(
          'encrypted',
          'this file is encrypted with age, and no identity was given',
          place,
          `Pass --age-identity FILE, set URK_AGE_IDENTITY_FILE or URK_AGE_KEY, or put it in ${defaultIdentityFile()}.`,
        )
      : specError(
          'encrypted',
          `this file is not encrypted to any identity in ${sources.join(' or ')}`,
          place,
          'Someone who can read it can add you, with: urk secrets edit --recipient',
        );
  }

  return { identities, open };
}

export function defaultIdentityFile(): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'urk', 'age-identity.txt');
}

/** The lines of a file of keys that are not comments. */
export function keyLines(text: string): { readonly key: string; readonly line: number }[] {
  return text
    .split('\n')
    .map((line, index) => ({ key: line.trim(), line: index + 1 }))
    .filter(({ key }) => key !== '' && !key.startsWith('#'));
}

async function identitiesIn(text: string, file: string): Promise<string[]> {
  const { isIdentity } = await import('./age.ts');
  const lines = keyLines(text);
  const wrong = lines.length === 0 ? 1 : lines.find(({ key }) => !isIdentity(key))?.line;
  if (wrong === undefined) return lines.map(({ key }) => key);
  const suggestion =
    'One starts with AGE-SECRET-KEY-1, as age-keygen writes it. SSH keys and plugins are not supported.';
  throw specError('encrypted', 'expected an age identity here', { file, line: wrong, column: 1 }, suggestion);
}
