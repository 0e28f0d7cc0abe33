import { isIPv6 } from 'node:net';
import { readText } from '../../spec/decode.ts';
import { specError } from '../../model/problem.ts';

/** Splits a pattern at its commas and colons, but not inside an address or brackets. `@file` gives a term a line. */
export function patternTerms(pattern: string): string[] {
  const terms = splitOutsideBrackets(pattern, ',').flatMap((part) =>
    part.startsWith('@') ? termsInFile(part.slice(1)) : splitAtColons(part),
  );
  // An empty --limit, as from a variable that is not set, must not come to mean every host.
  if (terms.length === 0) throw specError('host-pattern', `the host pattern "${pattern}" is empty`);
  return terms;
}

function termsInFile(file: string): string[] {
  const lines = readText(file)
    .split('\n')
    .map((line) => line.trim());
  const terms = lines.filter((line) => line !== '' && !line.startsWith('#'));
  if (terms.length === 0) throw specError('host-pattern', `the list of hosts in ${file} is empty`);
  return terms;
}

function splitAtColons(part: string): string[] {
  const bare = part.replace(/^[!&]/, '').replace(/^[^:]*@/, '');
  if (isIPv6(bare) || /^[!&]?ssh:\/\//.test(part)) return [part];
  const terms: string[] = [];
  for (const piece of splitOutsideBrackets(part, ':')) {
    const isPort = terms.length > 0 && /^\d+$/.test(piece);
    terms.push(isPort ? `${terms.pop()}:${piece}` : piece);
  }
  return terms;
}

function splitOutsideBrackets(text: string, separator: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of text) {
    if ('[({'.includes(character)) depth++;
    if ('])}'.includes(character) && depth > 0) depth--;
    if (character === separator && depth === 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}
