import type { Place } from '../../model/problem.ts';
import { inventoryError } from './parsed.ts';

interface Word {
  text: string;
  readonly offset: number;
}

/** Splits a host line as Ansible does: with a shell's quotes and backslashes, and a comment from any bare `#`. */
export function splitIniWords(line: string, place: Place): Word[] {
  const words: Word[] = [];
  let word: Word | undefined;
  let quote = '';
  let quotedAt = 0;
  for (let at = 0; at < line.length; at++) {
    const character = line.charAt(at);
    if (!quote && character === '#') break;
    if (!quote && /\s/.test(character)) {
      word = undefined;
      continue;
    }
    if (!word) words.push((word = { text: '', offset: at }));
    if (character === '\\' && (!quote || (quote === '"' && /["\\]/.test(line.charAt(at + 1))))) {
      if (++at === line.length) throw inventoryError('a host line cannot be continued with a backslash', place);
      word.text += line.charAt(at);
    } else if (character === quote) quote = '';
    else if (!quote && /['"]/.test(character)) [quote, quotedAt] = [character, at];
    else word.text += character;
  }
  if (quote) throw inventoryError(`the quote ${quote} is not closed`, { ...place, column: place.column + quotedAt });
  return words;
}
