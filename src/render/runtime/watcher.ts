import { LazyMap, scalarText, Spelled } from '../../spec/value.ts';
import { Fragment, isDict, isList, type Datum, type Piece } from './datum.ts';

/** Is told which texts a render makes from which. That is how secrecy follows a value. */
export interface Watcher {
  /** While false, nothing is reported, which spares taking the values apart. */
  isInterested(): boolean;
  /** A filter, method or operator made `outputs`, none of which it was given, from `inputs`. */
  made(inputs: readonly string[], outputs: readonly string[]): void;
  /** These were printed one after the other. */
  printed(texts: readonly string[]): void;
  /** These are in the value that the render gives. */
  returned(texts: readonly string[]): void;
}

/** Shorter numbers are counts and indexes, which the same digits elsewhere have nothing to do with. */
const SHORTEST_NUMBER = 4;

let watcher: Watcher | undefined;

/** Renders nest when a look-up renders a variable. */
export function watchedBy<T>(inner: Watcher, work: () => T): T {
  const outer = watcher;
  watcher = inner;
  try {
    return work();
  } finally {
    watcher = outer;
  }
}

/** `picksFromMaps` is for what copies some entries of a map into text, and ignores the others. */
export function noteMade<T extends Datum>(inputs: readonly Datum[], output: T, picksFromMaps = false): T {
  if (typeof output === 'boolean' || output === inputs[0] || !watcher?.isInterested()) return output;
  const given = new Set(textsIn(inputs, 'entries'));
  const [first] = inputs;
  // A key counts if it was read from the text, and not if the filter has it built in.
  const keys = typeof first === 'string' ? textsIn(output, 'keys').filter((key) => first.includes(key)) : [];
  const outputs = [...textsIn(output, 'values'), ...keys].filter((text) => !given.has(text));
  if (outputs.length === 0) return output;
  const direct = new Set(picksFromMaps ? textsIn(inputs, 'nothing') : given);
  watcher.made(
    [...given].filter((text) => direct.has(text) || outputs.some((made) => made.includes(text))),
    outputs,
  );
  return output;
}

export function notePrinted(pieces: readonly Piece[]): void {
  if (!watcher?.isInterested()) return;
  // In shell text, a list gives words with a space between them.
  const words = (value: Datum): string[] => textsIn(value, 'values').flatMap((word) => [' ', word]);
  watcher.printed(pieces.flatMap((piece) => (typeof piece === 'string' ? piece : words(piece.value).slice(1))));
}

export function noteReturned(value: Datum): void {
  if (watcher?.isInterested()) watcher.returned(textsIn(value, 'values'));
}

function textsIn(whole: Datum, ofMaps: 'entries' | 'keys' | 'values' | 'nothing'): string[] {
  const texts: string[] = [];
  // Jinja can put a list into itself.
  const seen = new Set<Datum>();
  const visit = (datum: Datum): void => {
    if (isList(datum) || isDict(datum)) {
      if (seen.has(datum)) return;
      seen.add(datum);
    }
    if (isList(datum)) datum.forEach(visit);
    else if (isDict(datum) && ofMaps !== 'nothing') {
      for (const [key, item] of datum instanceof LazyMap ? datum.soFar() : datum) {
        if (ofMaps !== 'values') texts.push(key);
        visit(item);
      }
    } else if (ofMaps !== 'keys') texts.push(...scalarTexts(datum));
  };
  visit(whole);
  return texts;
}

function scalarTexts(datum: Datum): string[] {
  if (typeof datum === 'string') return [datum];
  if (datum instanceof Fragment) return [datum.text()];
  const isNumber = typeof datum === 'number' || (datum instanceof Spelled && typeof datum.value === 'number');
  const digits = isNumber ? (scalarText(datum) ?? '') : '';
  return digits.length >= SHORTEST_NUMBER ? [digits] : [];
}
