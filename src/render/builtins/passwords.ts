import { newHash, sha256 } from '../../spec/digest.ts';
import type { Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { library } from '../runtime/library.ts';
import { wholeOf } from '../runtime/numbers.ts';
import { textOf } from '../runtime/print.ts';
import { surroundings } from '../runtime/surroundings.ts';
import type { Builtins } from './builtin.ts';
import { CRYPT_ALPHABET, shaCrypt } from './sha-crypt.ts';
import { onText } from './strings.ts';

/** What crypt(3) does unless a hash names its rounds. */
const IMPLIED_ROUNDS = 5000;
const PASSLIB_ROUNDS = { sha256: 535_000, sha512: 656_000 };
const MOST_ROUNDS = 5_000_000;
const LONGEST_PASSWORD = 4096;

/** Hashing is slow by design, and every host's play is compiled twice. */
const hashes = new Map<string, string>();

export const passwordFilters: Builtins = {
  password_hash: onText(
    'hashtype? salt? salt_size? rounds? ident?',
    (password, type = 'sha512', salt = null, size = null, rounds = null, ident = null) => {
      if (password.includes('\0') || password.length > LONGEST_PASSWORD)
        fail(`a password has at most ${LONGEST_PASSWORD} characters, and no NUL`);
      const name = textOf(type).replace(/_crypt$/, '');
      const given = salt === null || salt === '' ? undefined : textOf(salt);
      if (given !== undefined && !/^[./\dA-Za-z]+$/.test(given)) fail('a salt holds only letters, digits, "." and "/"');
      if (name === 'blowfish' || name === 'bcrypt') return bcrypt(password, given, rounds, ident);
      if (name !== 'sha256' && name !== 'sha512') return fail('the type of hash is sha512, sha256 or bcrypt');
      const usual =
        given === undefined || surroundings().dialect?.hasPasslib === false ? IMPLIED_ROUNDS : PASSLIB_ROUNDS[name];
      const chosen = given ?? hostSalt(size === null ? 16 : wholeOf(size));
      return sha(name, password, chosen, rounds === null ? usual : wholeOf(rounds));
    },
  ),
};

function sha(algorithm: 'sha256' | 'sha512', password: string, salt: string, rounds: number): string {
  if (salt.length > 16) fail('the salt has at most 16 characters');
  if (rounds < 1000 || rounds > MOST_ROUNDS) fail(`the rounds are from 1000 to ${MOST_ROUNDS}`);
  const setting = `$${algorithm === 'sha256' ? 5 : 6}$${rounds === IMPLIED_ROUNDS ? '' : `rounds=${rounds}$`}${salt}$`;
  return remembered(
    setting,
    password,
    () => setting + shaCrypt(algorithm, Buffer.from(password), Buffer.from(salt), rounds),
  );
}

function bcrypt(password: string, salt: string | undefined, rounds: Datum, ident: Datum): string {
  const [cost, version] = [rounds === null ? 12 : wholeOf(rounds), textOf(ident ?? '2b')];
  if (salt !== undefined && salt.length !== 22) fail('the salt of bcrypt has 22 characters');
  if (cost < 4 || cost > 16) fail('the rounds of bcrypt are from 4 to 16');
  if (!/^2[aby]$/.test(version)) fail('the ident of bcrypt is 2a, 2b or 2y');
  const setting = `$${version}$${String(cost).padStart(2, '0')}$${salt ?? hostSalt(22)}`;
  const { hashSync } = library('bcryptjs') as { hashSync: (password: string, setting: string) => string };
  return remembered(setting, password, () => hashSync(password, setting));
}

/** The password has no part in it, or the salt would be a quick way to test guesses. */
function hostSalt(length: number): string {
  const name = surroundings().hostName?.() ?? fail('there is no host to take a salt from', 'Give a salt.');
  const bytes = newHash().update(`password_hash ${name}`).digest().subarray(0, Math.max(1, length));
  return Array.from(bytes, (byte) => CRYPT_ALPHABET[byte % 64]).join('');
}

function remembered(setting: string, password: string, compute: () => string): string {
  const key = sha256(`${setting} ${password}`);
  const hash = hashes.get(key) ?? compute();
  hashes.set(key, hash);
  return hash;
}
