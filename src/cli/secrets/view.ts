import { safeText } from '../../report/safe-text.ts';
import { decodeText, readBytes } from '../../spec/decode.ts';
import { createKeyring } from '../../spec/encrypted/keyring.ts';
import type { KeyOptions } from '../../spec/encrypted/content.ts';
import { terminalPrompt } from '../session/prompt.ts';
import { stdout } from '../session/streams.ts';
import { encryptedContent } from './file.ts';

export async function viewFile({ file, ...keys }: KeyOptions & { readonly file: string }): Promise<number> {
  const content = encryptedContent(readBytes(file), file);
  const { plain } = await createKeyring({ ...keys, prompt: terminalPrompt() }).open(content, file);
  stdout.write(stdout.isTerminal ? safeText(decodeText(plain, file)) : plain);
  return 0;
}
