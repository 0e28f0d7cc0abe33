import { quote } from '../../model/quote.ts';
import { safeLine } from '../../report/safe-text.ts';

/** One word of a command that the user may paste: quoted only where needed, and with no raw control character. */
export function shellWord(text: string): string {
  if (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(text)) return text;
  if (safeLine(text) === text) return quote(text);
  const bytes = [...Buffer.from(text)].map((byte) => {
    const character = String.fromCharCode(byte);
    return /[ -&(-[\]-~]/.test(character) ? character : `\\${byte.toString(8).padStart(3, '0')}`;
  });
  return `$'${bytes.join('')}'`;
}
