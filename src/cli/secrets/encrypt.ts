import { readBytes } from '../../spec/decode.ts';
import { createKeyring } from '../../spec/encrypted/keyring.ts';
import { classify, type KeyOptions } from '../../spec/encrypted/content.ts';
import { specError } from '../../model/problem.ts';
import { terminalPrompt } from '../session/prompt.ts';
import { checkValues, replaceFile, say } from './file.ts';
import { chooseReaders, type ReaderOptions } from './readers.ts';

export async function encryptFile(options: KeyOptions & ReaderOptions & { readonly file: string }): Promise<number> {
  const { file } = options;
  const plain = readBytes(file);
  if (classify(plain, file).format !== 'plain') {
    throw specError(
      'encrypted',
      `${file} is already encrypted`,
      undefined,
      'To change who can read it, use: urk secrets edit --recipient',
    );
  }
  checkValues(plain, file);
  const prompt = terminalPrompt();
  const readers = await chooseReaders(options, createKeyring({ ...options, prompt }), prompt);
  replaceFile(file, await readers.seal(plain));
  say(`Encrypted ${file} ${readers.description}`);
  return 0;
}
