import { editDistance } from '../../spec/suggest.ts';

/**
 * The name that `word` is a slip for. This is stricter than a suggestion after an error, as an inventory is full of
 * names that are rightly alike: `db_host` and `db_port`, `web1` and `web2`.
 */
export function slipFor(word: string, names: Iterable<string>): string | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');
  const letters = (name: string): string => name.replace(/\d+/g, '');
  const typed = plain(word);
  return [...names].find((name) => {
    const wanted = plain(name);
    if (wanted === typed) return name !== word;
    if (wanted.length < 3 || Math.abs(wanted.length - typed.length) > 1) return false;
    if (letters(wanted) === letters(typed)) return false;
    return wanted.length === 3 ? isShuffled(typed, wanted) : editDistance(typed, wanted) === 1;
  });
}

/** `wbe` for `web`. Any other slip in so short a name gives a name that may well be meant. */
function isShuffled(word: string, name: string): boolean {
  return Array.from(word).sort().join() === Array.from(name).sort().join();
}
