import type { Place } from '../../model/problem.ts';

/** The text that the parser sees, and the way from an offset in it to a place in the file. */
export interface Source {
  readonly text: string;
  readonly secret: boolean;
  placeOf(offset: number): Place;
  lineAt(line: number): string;
}

/** `padding` has the spaces to put before some lines, by line number. They do not show in places. */
export function createSource(
  lines: readonly string[],
  file: string,
  secret: boolean,
  padding: ReadonlyMap<number, number>,
): Source {
  const padded = lines.map((line, index) => ' '.repeat(padding.get(index + 1) ?? 0) + line);
  const starts = [0];
  for (const line of padded) starts.push((starts.at(-1) ?? 0) + line.length + 1);

  function placeOf(offset: number): Place {
    let [low, high] = [0, lines.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    const line = low + 1;
    const column = Math.max(1, offset - (starts[low] ?? 0) - (padding.get(line) ?? 0) + 1);
    return secret ? { file, line, column } : { file, line, column, excerpt: lines[low] };
  }

  return { text: padded.join('\n'), secret, placeOf, lineAt: (line) => lines[line - 1] ?? '' };
}
