import { spawnSync } from 'node:child_process';
import { isUtf8 } from 'node:buffer';
import { statSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { decodeText, readBytes } from '../decode.ts';
import { specError, type Place, type SpecError } from '../../model/problem.ts';
import { typedPasswords } from './passwords.ts';
import type { KeyOptions, Opened } from './content.ts';
import { decryptVault, decryptVaultSync, encryptVault, parseVault, type Vault } from './vault.ts';

export interface VaultKeys {
  /** With password files, nobody is asked. */
  readonly hasFiles: boolean;
  openFile(text: string, place: Place): Promise<Opened>;
  /** With the passwords that were given, or typed by now. */
  openUnasked(text: string, place: Place): Buffer;
  /** Undefined for a value that stays encrypted, which matters only to a run that reads it. */
  openValue(text: string, place: Place): Promise<string | undefined>;
}

export function vaultKeys(options: KeyOptions): VaultKeys {
  const fromEnvironment = process.env.ANSIBLE_VAULT_PASSWORD_FILE?.replace(/^~(?=\/)/, homedir());
  const files = [...(options.vaultPasswordFiles ?? []), ...(fromEnvironment ? [fromEnvironment] : [])];
  const passwords = new Map<string, Buffer[]>();
  const answers: string[] = [];
  const typed = typedPasswords(options, answers);

  function* givenPasswords({ label = 'default' }: Vault): Generator<Buffer> {
    for (const path of files) {
      // Ansible tells a program whose name ends in "-client" which password it wants.
      const args = /-client(\.\w+)?$/.test(path) ? ['--vault-id', label] : [];
      const key = [path, ...args].join('\0');
      if (!passwords.has(key)) passwords.set(key, readPassword(path, args));
      yield* passwords.get(key) ?? [];
    }
  }

  async function open(vault: Vault, { file }: Place): Promise<Opened | undefined> {
    const attempt = async (password: Buffer): Promise<Opened | undefined> => {
      const plain = await decryptVault(vault, password);
      return plain && { plain, reseal: (fresh) => encryptVault(fresh, vault.header, password) };
    };
    for (const password of givenPasswords(vault)) {
      const opened = await attempt(password);
      if (opened) return opened;
    }
    if (files.length > 0) return undefined;
    const question = `Vault password for ${vault.label ? `"${vault.label}" in ` : ''}${file}:`;
    return typed(vault.label ?? '', question, (password) => attempt(Buffer.from(password)));
  }

  function locked(place: Place): SpecError {
    return files.length > 0
      ? specError(
          'encrypted',
          `the Vault password in ${files.join(' or ')} does not open this, or it was altered`,
          place,
        )
      : specError(
          'encrypted',
          'this file is an Ansible Vault, and no password that opens it was given',
          place,
          'Pass --vault-password-file FILE, or set ANSIBLE_VAULT_PASSWORD_FILE.',
        );
  }

  return {
    hasFiles: files.length > 0,
    async openFile(text: string, place: Place): Promise<Opened> {
      const opened = await open(parseVault(text, place), place);
      if (!opened) throw locked(place);
      return opened;
    },
    openUnasked(text: string, place: Place): Buffer {
      const vault = parseVault(text, place);
      for (const password of files.length > 0 ? givenPasswords(vault) : answers.map((answer) => Buffer.from(answer))) {
        const plain = decryptVaultSync(vault, password);
        if (plain) return plain;
      }
      throw locked(place);
    },
    async openValue(text: string, place: Place): Promise<string | undefined> {
      const vault = parseVault(text, place);
      const opened = await open(vault, place);
      // One inventory may hold values for several labels, of which a person can open only some.
      if (!opened && files.length > 0 && vault.label === undefined) throw locked(place);
      if (opened && !isUtf8(opened.plain)) throw specError('encrypted', 'this !vault value is not UTF-8 text', place);
      return opened?.plain.toString();
    },
  };
}

/** The bytes as Ansible takes them, and then the text, which differs if an editor added a mark or saved UTF-16. */
function readPassword(path: string, args: readonly string[]): Buffer[] {
  const bytes = readBytes(path);
  // On a Windows or shared drive every file is executable, so it must also start like a program.
  const isProgram =
    /^(2321|7f454c46|cffaedfe|cafebabe)/.test(bytes.toString('hex', 0, 4)) && (statSync(path).mode & 0o111) !== 0;
  const text = isProgram
    ? runProgram(path, args).replace(/^[\r\n]+|[\r\n]+$/g, '')
    : bytes.toString('latin1').replace(/^[ \t-\r]+|[ \t-\r]+$/g, '');
  if (text === '') throw specError('encrypted', `the Vault password from ${path} is empty`);
  const marked = /^(efbbbf|fffe|feff)/.test(bytes.toString('hex', 0, 3));
  return [Buffer.from(text, 'latin1'), ...(marked ? [Buffer.from(decodeText(bytes, path).trim())] : [])];
}

function runProgram(path: string, args: readonly string[]): string {
  const { error, status, signal, stdout } = spawnSync(resolve(path), args, {
    stdio: ['inherit', 'pipe', 'inherit'],
    encoding: 'latin1',
  });
  if (!error && status === 0) return stdout;
  throw specError(
    'encrypted',
    `the Vault password program ${path} failed: ${error?.message ?? signal ?? `exit code ${status}`}`,
  );
}
