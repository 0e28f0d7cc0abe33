import { randomBytes } from 'node:crypto';
import { accessSync, constants, existsSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { formatProblems } from '../../report/problems/text.ts';
import { readBytes } from '../../spec/decode.ts';
import { createKeyring } from '../../spec/encrypted/keyring.ts';
import type { KeyOptions } from '../../spec/encrypted/content.ts';
import { SpecError, specError } from '../../model/problem.ts';
import type { Prompt } from '../../targets/prompt.ts';
import { terminalPrompt } from '../session/prompt.ts';
import { stderr, wantsColor } from '../session/streams.ts';
import type { Call } from '../syntax/route.ts';
import { runEditor } from './editor.ts';
import { checkValues, encryptedContent, replaceFile, say } from './file.ts';
import { chooseReaders, type ReaderOptions, type Readers } from './readers.ts';

export async function editFile(
  options: KeyOptions & ReaderOptions & { readonly file: string },
  call: Call,
): Promise<number> {
  const { file } = options;
  const prompt = terminalPrompt();
  const keyring = createKeyring({ ...options, prompt });
  const current = (): Buffer | undefined => (existsSync(file) ? readBytes(file) : undefined);

  // Whatever can be refused is refused before anyone types.
  const before = current();
  requireWritable(file);
  const opened = before && (await keyring.open(encryptedContent(before, file), file));
  const renewed = options.recipients.length > 0 || options.passphrase;
  const readers: Readers =
    opened && !renewed
      ? { seal: (plain) => opened.reseal(plain), description: 'for the same readers as before.' }
      : await chooseReaders(options, keyring, prompt);

  const original = opened?.plain ?? Buffer.alloc(0);
  const { plain, error } = await editUntilValid(original, file, prompt, wantsColor(call, stderr));
  if (plain.equals(original) && !(opened && renewed && !error)) {
    if (error) throw error;
    say(`${file} is ${opened ? 'unchanged' : 'empty, and was not made'}.`);
    return 0;
  }
  const sealed = await readers.seal(plain);
  try {
    if (error) throw error;
    if (current()?.toString('hex') !== before?.toString('hex'))
      throw specError('encrypted', `something else changed ${file} during the edit`);
    replaceFile(file, sealed);
  } catch (failure) {
    keepRejected(file, sealed);
    throw failure;
  }
  say(`Encrypted ${file} ${readers.description}${opened && renewed ? '\nNobody else can read it from now on.' : ''}`);
  return 0;
}

async function editUntilValid(
  original: Buffer,
  file: string,
  prompt: Prompt | undefined,
  color: boolean,
): Promise<{ plain: Buffer; error?: SpecError }> {
  for (let text = original; ;) {
    const { plain, failure } = await runEditor(text, basename(file).replace(/(?<=.)\.age$/, ''));
    if (failure) return { plain, error: specError('encrypted', failure) };
    try {
      checkValues(plain, file);
      return { plain };
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      if (!prompt) return { plain, error };
      stderr.write(formatProblems(error.problems, { color }));
      const answer = await prompt('Edit it again? [Y/n]', { hidden: false });
      if (answer === undefined || /^\s*n/i.test(answer))
        return { plain, error: specError('encrypted', 'the edit is not valid') };
      text = plain;
    }
  }
}

function requireWritable(file: string): void {
  const folder = dirname(existsSync(file) ? realpathSync(file) : file);
  try {
    accessSync(folder, constants.W_OK);
  } catch {
    throw specError(
      'encrypted',
      `${file} cannot be written: ${existsSync(folder) ? 'permission denied' : 'there is no such folder'}`,
    );
  }
}

/** Inventories do not read names that end in `.bak`. If the disk is full, the terminal is the last safe place. */
function keepRejected(file: string, sealed: Buffer): void {
  const path = `${file}.${randomBytes(3).toString('hex')}.bak`;
  try {
    writeFileSync(path, sealed, { flag: 'wx', flush: true });
    say(`${file} was left as it is. Your edit is kept, encrypted, in ${path}`);
  } catch {
    say(`${file} was left as it is. Here is your edit, encrypted and in base64:\n${sealed.toString('base64')}`);
  }
}
