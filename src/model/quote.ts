/** One shell word that yields exactly `text`. */
export function quote(text: string): string {
  if (text.includes('\0')) throw new RangeError('shell text cannot hold a NUL character');
  return `'${text.replaceAll("'", "'\\''")}'`;
}

type Word = string | number | boolean | undefined;

/** Builds shell in which each value is one quoted word, and a list one word per item. False and undefined are empty. */
export function sh(code: TemplateStringsArray, ...values: readonly (Word | readonly Word[])[]): string {
  const word = (value: Word): string => quote(value === undefined || value === false ? '' : String(value));
  const words = values.map((value) => (typeof value === 'object' ? value.map(word).join(' ') : word(value)));
  return code.map((part, index) => part + (words[index] ?? '')).join('');
}
