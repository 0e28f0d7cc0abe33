import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { checkLimit, limits } from './limits.ts';
import { specError, type Place, type SpecError } from '../model/problem.ts';

const SAVE_AS_UTF8 = 'Save the file as UTF-8.';
const READ_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
};

/** A text file with `\n` line ends. `namedAt` is where a failure to read it is reported. */
export function readText(path: string, namedAt?: Place): string {
  return decodeText(readBytes(path, namedAt), path);
}

/** UTF-8 or UTF-16, with or without a byte-order mark, to text with `\n` line ends. */
export function decodeText(bytes: Uint8Array, file: string): string {
  return decode(bytes, file).replace(/\r\n?/g, '\n');
}

/** Reads in pieces, since a pipe or a device tells no size. */
export function readBytes(path: string, namedAt?: Place): Buffer {
  const chunks: Buffer[] = [];
  let size = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    while (size <= limits.fileBytes) {
      const chunk = Buffer.allocUnsafe(65536);
      const length = readSync(descriptor, chunk);
      if (length === 0) break;
      chunks.push(chunk.subarray(0, length));
      size += length;
    }
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw specError('missing-file', `cannot read ${path}: ${READ_FAILURES[code] ?? message}`, namedAt);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  checkLimit('fileBytes', size, `bytes in ${path}`, namedAt ?? { file: path, line: 1, column: 1 });
  return Buffer.concat(chunks);
}

function decode(input: Uint8Array, file: string): string {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
  const start = bytes.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '0000feff') throw refusal('the file is UTF-32', file, '', SAVE_AS_UTF8);
  const wide = wideEncoding(bytes, start);
  const text = (wide ? decodeUtf16(bytes, wide, file) : decodeUtf8(bytes, file)).replace(/^\uFEFF+/, '');
  const nul = text.indexOf('\0');
  if (nul !== -1) throw refusal('this is not a text file: it holds a NUL byte', file, text.slice(0, nul), SAVE_AS_UTF8);
  return text;
}

/** Without a mark, UTF-16 shows by the zero byte beside every space, line end and Latin letter. */
function wideEncoding(bytes: Buffer, start: string): 'utf-16le' | 'utf-16be' | undefined {
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  const sample = bytes.subarray(0, 4096);
  if (bytes.length % 2 === 1 || !sample.includes(0)) return undefined;
  const zeros = (parity: number): number => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < sample.length / 16 || Math.min(even, odd) * 4 > Math.max(even, odd)) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function decodeUtf16(bytes: Buffer, encoding: 'utf-16le' | 'utf-16be', file: string): string {
  const whole = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  const text = (encoding === 'utf-16be' ? whole.swap16() : whole).toString('utf16le');
  const broken = whole.length < bytes.length ? text.length : text.search(/\p{Surrogate}/u);
  if (broken === -1) return text;
  throw refusal('the file starts as UTF-16 but is cut off or damaged here', file, text.slice(0, broken), SAVE_AS_UTF8);
}

function decodeUtf8(bytes: Buffer, file: string): string {
  const text = bytes.toString();
  if (isUtf8(bytes)) return text;
  const again = Buffer.from(text);
  const firstBad = bytes.findIndex((byte, index) => byte !== again[index]);
  throw refusal(
    'this line is not UTF-8: the file is binary, or in a legacy code page such as Windows-1252',
    file,
    bytes.toString('utf8', 0, firstBad === -1 ? bytes.length : firstBad),
    'Save the file as UTF-8, or convert it: iconv -f WINDOWS-1252 -t UTF-8',
  );
}

/** Shows no excerpt, as the file may hold secrets. */
function refusal(message: string, file: string, textBefore: string, suggestion: string): SpecError {
  const lines = textBefore.split(/\r\n?|\n/);
  const place = { file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
  return specError('encoding', message, place, suggestion);
}
