import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { readText } from '../../spec/decode.ts';
import { defaultIdentityFile, keyLines } from '../../spec/encrypted/age-keys.ts';
import { encryptAge, generateIdentity, identityToRecipient, isRecipient } from '../../spec/encrypted/age.ts';
import type { Keyring } from '../../spec/encrypted/keyring.ts';
import { specError } from '../../model/problem.ts';
import type { Prompt } from '../../targets/prompt.ts';
import { usageError } from '../syntax/usage-error.ts';
import { say } from './file.ts';

export interface ReaderOptions {
  readonly recipients: readonly string[];
  readonly passphrase: boolean;
}

export interface Readers {
  seal(plain: Buffer): Promise<Buffer>;
  /** Ends the sentence "Encrypted FILE ...". */
  readonly description: string;
}

const PUBLIC_KEY =
  'A public key starts with age1; "age-keygen -y" shows that of an identity. SSH keys are not supported.';

/** Whoever encrypts is a reader too: the plain file is gone afterwards. */
export async function chooseReaders(
  options: ReaderOptions,
  keyring: Keyring,
  prompt: Prompt | undefined,
): Promise<Readers> {
  if (options.passphrase) {
    if (options.recipients.length > 0) throw usageError('--passphrase and --recipient cannot be used together');
    const passphrase = await newPassphrase(prompt);
    return { seal: (plain) => encryptAge(plain, { passphrase }), description: 'with a passphrase.' };
  }
  const named = options.recipients.flatMap(recipientsOf);
  const identities = await keyring.age.identities();
  const own = await Promise.all(
    (identities.length + named.length > 0 ? identities : [await newIdentity()]).map(identityToRecipient),
  );
  const recipients = [...new Set(named.some((key) => own.includes(key)) ? named : [...own.slice(0, 1), ...named])];
  const lines = recipients.map((key) => `\n  ${key}${own.includes(key) ? ' (you)' : ''}`);
  const warning = own.length === 0 ? '\nYou have no identity here, so you cannot read it yourself.' : '';
  return { seal: (plain) => encryptAge(plain, { recipients }), description: `for:${lines.join('')}${warning}` };
}

/** What is wrong is never quoted: it may be a secret key, given by mistake. */
function recipientsOf(given: string): string[] {
  if (isRecipient(given)) return [given];
  if (!existsSync(given)) throw usageError('a --recipient is neither an age public key nor a file', PUBLIC_KEY);
  const lines = keyLines(readText(given));
  const wrong = lines.length === 0 ? 1 : lines.find(({ key }) => !isRecipient(key))?.line;
  if (wrong === undefined) return lines.map(({ key }) => key);
  throw specError('encrypted', 'expected an age public key here', { file: given, line: wrong, column: 1 }, PUBLIC_KEY);
}

async function newPassphrase(prompt: Prompt | undefined): Promise<string> {
  if (!prompt) throw usageError('--passphrase needs a terminal to ask on');
  const passphrase = await prompt('New passphrase:', { hidden: true });
  if (!passphrase) throw usageError('no passphrase was given');
  if ((await prompt('The same again:', { hidden: true })) !== passphrase) throw usageError('the passphrases differ');
  return passphrase;
}

async function newIdentity(): Promise<string> {
  const [path, identity] = [defaultIdentityFile(), await generateIdentity()];
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeFileSync(path, `# public key: ${await identityToRecipient(identity)}\n${identity}\n`, {
    flag: 'wx',
    mode: 0o600,
    flush: true,
  });
  say(`Made a new identity in ${path}. Back it up: nothing else opens your files.`);
  return identity;
}
