import { Finder, merged, type Span } from './masking/finder.ts';
import { formsOf, linesOf, piecesOf, SHORTEST_PIECE } from './masking/forms.ts';
import { finishedLength, visiblePart } from './masking/visible.ts';
import { scalarText, isList, isMap, type Value } from './value.ts';

export const MASK = '********';
/** Of a value that the run does not use. Shorter ones are mostly ports and names, which are all over the output. */
const SHORTEST_UNUSED = 6;
/** Else a flood of control characters after the first letter of a secret would all be kept. */
const MOST_HELD_BACK = 256 * 1024;

/** The secrets of one run, and the only place that masks them. */
export class Secrets {
  private readonly all = new Finder();
  private readonly used = new Finder();
  private readonly added = new Set<string>();
  /** For each form of a used secret, the secret, line or field that it spells. */
  private readonly origins = new Map<string, string>();
  private readonly fragments = new Finder();

  get isInUse(): boolean {
    return !this.used.isEmpty;
  }

  /** Also covers its lines, and the forms in which tools commonly print it back. */
  add(value: Value): void {
    if (isList(value) || isMap(value)) return value.forEach((item: Value) => this.add(item));
    const text = scalarText(value)?.trim();
    if (!text || this.added.has(text)) return;
    this.added.add(text);
    for (const [form, origin] of spellings(text)) {
      this.all.add(form);
      this.used.add(form);
      if (!this.origins.has(form)) this.origins.set(form, origin);
    }
    for (const line of linesOf(text)) if (line.length < SHORTEST_PIECE) this.addFragment(line);
  }

  /** One that no step may use, but that a host can hold all the same. It is only masked, and makes nothing secret. */
  addUnused(value: Value): void {
    const text = scalarText(value)?.trim() ?? '';
    if (text.length >= SHORTEST_UNUSED) for (const [form] of spellings(text)) this.all.add(form);
  }

  /** A part of a secret that is too short to be masked. */
  addFragment(text: string): void {
    if (/[^\s[\]{},]/.test(text)) this.fragments.add(text.trim());
  }

  occurIn(text: string): boolean {
    return this.spans(text).length > 0;
  }

  fragmentOccursIn(text: string): boolean {
    return this.fragments.spans(text).length > 0;
  }

  /** The used secrets that a text holds in any form, and the text around them. */
  split(text: string): { found: string[]; around: string[] } {
    const spans = this.used.spans(text);
    const found = new Set(spans.flatMap(([start, end]) => this.origins.get(text.slice(start, end)) ?? []));
    return { found: [...found], around: around(text, merged(spans)) };
  }

  mask(text: string): string {
    return around(text, this.spans(text)).join(MASK);
  }

  /** How much of a stream's text can be masked and shown now: the rest may be the start of a secret. */
  settledLength(text: string): number {
    if (this.all.isEmpty) return text.length;
    const finished = finishedLength(text);
    const visible = visiblePart(text.slice(0, finished));
    const asItIs = this.all.unfinishedStart(text);
    const asSeen = visible
      ? visible.original(this.all.unfinishedStart(visible.text))
      : this.all.unfinishedStart(text.slice(0, finished));
    const length = text.length - asSeen > MOST_HELD_BACK ? asItIs : Math.min(asItIs, asSeen);
    return this.spans(text).find(([start, end]) => start < length && length < end)?.[0] ?? length;
  }

  private spans(text: string): Span[] {
    if (this.all.isEmpty) return [];
    const visible = visiblePart(text);
    const parted = visible
      ? this.all
          .spans(visible.text)
          .map(([start, end]): Span => [visible.original(start), visible.original(end - 1) + 1])
      : [];
    return merged([...this.all.spans(text), ...parted]);
  }
}

function spellings(text: string): [form: string, origin: string][] {
  const isTelling = (piece: string): boolean => piece.length >= SHORTEST_PIECE;
  const lines = linesOf(text).filter(isTelling);
  // A text that holds all the lines holds the secret, however they are indented.
  const whole = formsOf(text).map((form): [string, string] => [form, lines[0] ?? text]);
  return [
    ...whole,
    ...[...lines, ...piecesOf(text).filter(isTelling)].map((piece): [string, string] => [piece, piece]),
  ];
}

function around(text: string, spans: readonly Span[]): string[] {
  const before = spans.map(([start], index) => text.slice(spans[index - 1]?.[1] ?? 0, start));
  return [...before, text.slice(spans.at(-1)?.[1] ?? 0)];
}
