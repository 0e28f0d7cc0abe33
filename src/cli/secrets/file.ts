import { randomBytes } from 'node:crypto';
import { chmodSync, chownSync, existsSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { safeText } from '../../report/safe-text.ts';
import { decodeText } from '../../spec/decode.ts';
import { classify, type OpenedContent } from '../../spec/encrypted/content.ts';
import { specError } from '../../model/problem.ts';
import { parseYaml } from '../../spec/yaml/parse.ts';
import { stderr } from '../session/streams.ts';

export function encryptedContent(bytes: Buffer, file: string): OpenedContent {
  const content = classify(bytes, file);
  if (content.format !== 'plain') return content;
  const suggestion = content.text.includes('!vault')
    ? 'Only single values in it are. Change those with: ansible-vault encrypt_string'
    : `Encrypt it with: urk secrets encrypt ${file}`;
  throw specError('encrypted', `${file} is not encrypted`, undefined, suggestion);
}

/** A mistake is found now, since lint cannot see into an encrypted file. */
export function checkValues(plain: Buffer, file: string): void {
  const { root } = parseYaml(decodeText(plain, file), file, { secret: true });
  if (root && root.type !== 'map')
    throw specError('schema', 'a values file must be a map of names to values', root.place);
}

/** All or nothing. A link stays a link, and the file keeps its mode. */
export function replaceFile(file: string, bytes: Buffer): void {
  const path = existsSync(file) ? realpathSync(file) : file;
  const old = statSync(path, { throwIfNoEntry: false });
  if (old && !old.isFile()) throw specError('encrypted', `${file} is not a regular file`);
  const temporary = join(dirname(path), `.${basename(path)}.${randomBytes(4).toString('hex')}`);
  try {
    writeFileSync(temporary, bytes, { flag: 'wx', flush: true });
    if (old) chmodSync(temporary, old.mode & 0o777);
    if (old && process.getuid?.() === 0) chownSync(temporary, old.uid, old.gid);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

export function say(message: string): void {
  stderr.write(`${safeText(message)}\n`);
}
