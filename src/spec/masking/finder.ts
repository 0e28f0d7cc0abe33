export type Span = readonly [start: number, end: number];

/** Up to this many texts, the engine's own search for each is faster than one pass for all. */
const FEW = 24;
const startOf = (text: string, at: number): number => (text.charCodeAt(at) * 128 + text.charCodeAt(at + 1)) & 0xffff;

/** Finds any of a set of texts. A vault brings thousands, and every event and chunk of output is searched. */
export class Finder {
  private readonly texts = new Set<string>();
  private readonly byStart = new Map<number, string[]>();
  private readonly characters: string[] = [];
  private longest = 0;

  get isEmpty(): boolean {
    return this.texts.size === 0;
  }

  add(text: string): void {
    if (this.texts.has(text)) return;
    this.texts.add(text);
    this.longest = Math.max(this.longest, text.length);
    if (text.length === 1) this.characters.push(text);
    else if (!this.byStart.get(startOf(text, 0))?.push(text)) this.byStart.set(startOf(text, 0), [text]);
  }

  /** Every occurrence, in no order. */
  spans(text: string): Span[] {
    const found: Span[] = [];
    const isFew = this.texts.size <= FEW;
    for (const wanted of isFew ? this.texts : this.characters) {
      for (let at = text.indexOf(wanted); at !== -1; at = text.indexOf(wanted, at + 1)) {
        found.push([at, at + wanted.length]);
      }
    }
    for (let at = 0; !isFew && at < text.length - 1; at++) {
      const candidates = this.byStart.get(startOf(text, at));
      if (!candidates) continue;
      for (const wanted of candidates) if (text.startsWith(wanted, at)) found.push([at, at + wanted.length]);
    }
    return found;
  }

  /** The first place from which the rest of `text` is only the beginning of one of the set, or else its length. */
  unfinishedStart(text: string): number {
    for (let at = Math.max(0, text.length - this.longest + 1); at < text.length; at++) {
      const left = text.length - at;
      const candidates = left === 1 ? this.texts : (this.byStart.get(startOf(text, at)) ?? []);
      for (const wanted of candidates) if (wanted.length > left && wanted.startsWith(text.slice(at))) return at;
    }
    return text.length;
  }
}

/** In order, with overlapping ones merged so that no piece of either shows. */
export function merged(spans: readonly Span[]): Span[] {
  const apart: [number, number][] = [];
  for (const [start, end] of spans.toSorted(([left], [right]) => left - right)) {
    const last = apart.at(-1);
    if (last && start < last[1]) last[1] = Math.max(last[1], end);
    else apart.push([start, end]);
  }
  return apart;
}
