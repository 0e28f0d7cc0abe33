import type { Watcher } from '../../render/index.ts';
import type { Secrets } from '../../spec/secrets.ts';

/** Masking anything shorter would garble the output, and by its gaps tell what was masked. */
const SHORTEST_MASKED = 4;

const isShort = (text: string): boolean => text.trim().length < SHORTEST_MASKED;
const addsUp = (parts: Iterable<string>): boolean => !isShort([...parts].filter(isShort).join(''));

/**
 * Follows secrets through expressions. It tells the texts that were computed from one, however short, from those that
 * only lay beside one, and has them masked once they leave an expression.
 */
export class MadeFromSecrets implements Watcher {
  /** For each such text, the parts of it that are secret. */
  private readonly parts = new Map<string, readonly string[]>();

  constructor(
    private readonly secrets: Secrets,
    /** Whether the current evaluation has read anything that can hold a secret. */
    private readonly mayHaveRead: () => boolean,
  ) {}

  isInterested(): boolean {
    return this.secrets.isInUse && this.mayHaveRead();
  }

  has(text: string): boolean {
    return this.parts.has(text) || this.secrets.split(text).found.length > 0;
  }

  made(inputs: readonly string[], outputs: readonly string[]): void {
    const { found, around } = this.secrets.split(inputs.filter((text) => !this.parts.has(text)).join('\0'));
    const computed = new Set(inputs.flatMap((text) => this.parts.get(text) ?? []));
    const given = new Set([...found, ...computed]);
    if (given.size === 0) return;
    const aroundParts = inputs.flatMap((text) => (this.parts.has(text) ? this.openPieces(text) : []));
    const open = [...around, ...aroundParts].join('\0');
    for (const output of new Set(outputs)) {
      const known = this.secrets.split(output);
      // It was only cut out of the inputs, between their secrets or with whole ones.
      if (known.around.every((piece) => open.includes(piece))) continue;
      const carriesAll = [...given].every((part) => known.found.includes(part) || output.includes(part));
      const parts = carriesAll && !addsUp(computed) ? [...given] : [output];
      this.parts.set(output, [...new Set([...(this.parts.get(output) ?? []), ...parts])]);
    }
  }

  printed(texts: readonly string[]): void {
    if (this.parts.size === 0) return;
    this.returned(texts);
    // Pieces that are each too short are masked together, from the first on a line to the last.
    let [pieces, stretch, gap] = [[] as string[], '', ''];
    for (const text of [...texts, '\n']) {
      if (text.includes('\n')) {
        if (addsUp(pieces)) this.secrets.add(stretch);
        [pieces, stretch, gap] = [[], '', ''];
      } else if (this.parts.get(text)?.some(isShort)) {
        pieces.push(...(this.parts.get(text) ?? []));
        [stretch, gap] = [stretch + gap + text, ''];
      } else if (stretch !== '') gap += text;
    }
  }

  returned(texts: readonly string[]): void {
    for (const part of texts.flatMap((text) => this.parts.get(text) ?? [])) {
      if (isShort(part)) this.secrets.addFragment(part);
      else this.secrets.add(part);
    }
  }

  private openPieces(text: string): string[] {
    const without = (pieces: string[], part: string): string[] => pieces.flatMap((piece) => piece.split(part));
    return (this.parts.get(text) ?? []).reduce(without, [text]).flatMap((piece) => this.secrets.split(piece).around);
  }
}
