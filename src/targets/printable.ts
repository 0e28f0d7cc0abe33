/** Words from a server or a proxy, on one line and unable to drive the terminal. */
export function printable(text: string): string {
  const line = text.replace(/[\p{Cc}\p{Cf}\s]+/gu, ' ').trim();
  return line.length > 1000 ? `${line.slice(0, 1000)}...` : line;
}
