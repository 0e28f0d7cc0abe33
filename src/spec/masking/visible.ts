/** Colours and other sequences, and single controls: a terminal or a report drops them, and joins what they part. */
const INVISIBLE = /\x1b(?:\[[\d;:?]{0,40}[@-~]|\(B)|[\0-\x08\x0b-\x1f\x7f]/g;
const UNFINISHED = /\x1b(?:\[[\d;:?]{0,40}|\()?$/;
const LONGEST_SEQUENCE = 43;

export interface Visible {
  readonly text: string;
  /** Where a character of `text` is in the original. */
  readonly original: (index: number) => number;
}

/** What a reader sees of a text; undefined if that is all of it. */
export function visiblePart(text: string): Visible | undefined {
  if (text.search(INVISIBLE) === -1) return undefined;
  let places: Uint32Array | undefined;
  return { text: text.replace(INVISIBLE, ''), original: (index) => (places ??= placesIn(text))[index] ?? text.length };
}

/** The length of a stream's text without the sequence that it ends in the middle of. */
export function finishedLength(text: string): number {
  return text.length - (UNFINISHED.exec(text.slice(-LONGEST_SEQUENCE))?.[0].length ?? 0);
}

function placesIn(text: string): Uint32Array {
  const places = new Uint32Array(text.length).fill(text.length);
  let [count, position] = [0, 0];
  for (const { index, 0: sequence } of text.matchAll(INVISIBLE)) {
    while (position < index) places[count++] = position++;
    position += sequence.length;
  }
  while (position < text.length) places[count++] = position++;
  return places;
}
