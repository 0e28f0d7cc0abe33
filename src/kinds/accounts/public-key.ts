import { FieldError } from '../fields/kind.ts';

export interface PublicKey {
  readonly options: string | undefined;
  readonly type: string;
  /** In base64. */
  readonly data: string;
  readonly comment: string | undefined;
}

const OPTIONS = String.raw`(?:[^\s"]|"(?:\\"|\\(?!")|[^"\\])*")+`;
const KEY_LINE = new RegExp(String.raw`^(?:(${OPTIONS})\s+)??((?:ssh|ecdsa|sk)-[\w@.-]+)\s+(\S+)(?:\s+(.*))?$`);

/** The keys in the text of an authorized_keys or .pub file. No message shows the text, which could be a private key. */
export function parsePublicKeys(text: string): PublicKey[] {
  if (/PRIVATE KEY|^PuTTY-User-Key-File/m.test(text)) {
    throw new FieldError('this is a private key', { suggestion: 'Give its public half, the .pub file.' });
  }
  if (text.includes('BEGIN SSH2 PUBLIC KEY')) {
    throw new FieldError("this key is not in OpenSSH's format", { suggestion: 'Convert it with "ssh-keygen -i".' });
  }
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  return lines.flatMap((line, index) => (line === '' || line.startsWith('#') ? [] : [parseLine(line, index + 1)]));
}

export function checkKeyOptions(options: string): string {
  if (new RegExp(`^${OPTIONS}$`).test(options) && /^[a-z]/i.test(options)) return options;
  throw new FieldError('expected an option such as no-pty or from="10.0.0.0/8", with spaces only inside quotes');
}

function parseLine(line: string, number: number): PublicKey {
  const [, options, type, data, comment] = KEY_LINE.exec(line) ?? [];
  if (type === undefined || data === undefined) {
    throw new FieldError(`line ${number} is not a public key such as "ssh-ed25519 AAAA... comment"`);
  }
  if (!isWhole(type, data)) throw new FieldError(`the ${type} key in line ${number} is damaged or cut short`);
  return { options, type, data, comment };
}

/** A key is a row of strings, each after its length, and the first repeats the type. */
function isWhole(type: string, data: string): boolean {
  if (type.includes('-cert-') || !/^[A-Za-z0-9+/]+={0,2}$/.test(data)) return false;
  const bytes = Buffer.from(data, 'base64');
  const parts: Buffer[] = [];
  let offset = 0;
  while (offset + 4 <= bytes.length) {
    const end = offset + 4 + bytes.readUInt32BE(offset);
    parts.push(bytes.subarray(offset + 4, end));
    offset = end;
  }
  return offset === bytes.length && parts.length > 1 && parts[0]?.toString() === type;
}
