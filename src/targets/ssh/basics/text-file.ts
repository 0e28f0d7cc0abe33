import { readFileSync } from 'node:fs';
import { decodeText } from '../../../spec/decode.ts';

/** OpenSSH reads bytes, so a comment in a legacy code page must do no harm. */
export function readSshFile(path: string): string {
  const bytes = readFileSync(path);
  try {
    return decodeText(bytes, path);
  } catch {
    return bytes.toString();
  }
}

export function readSshFileIfAny(path: string): string | undefined {
  try {
    return readSshFile(path);
  } catch {
    return undefined;
  }
}
