import type { Value } from '../../spec/value.ts';
import type { Datum, Piece } from '../runtime/datum.ts';
import { allowCharacters, spend } from '../runtime/limits.ts';
import { textOf } from '../runtime/print.ts';
import type { Block } from '../syntax/tree.ts';

const FRAME_STEPS = 3;

export type LookUp = (name: string) => Value | undefined;

export interface Source {
  readonly source: string;
  readonly file: string;
}

/** `from` is the included file that asks, if it is not the first template. Undefined means that there is no such file. */
export type Include = (name: string, from?: string) => Source | undefined;

/** The names that a template has bound so far, and what holds for the whole render. */
export interface Frame {
  readonly scope: LookUp;
  readonly include?: Include;
  /** Whether printed values are kept apart from the text around them. */
  readonly shell: boolean;
  /** Missing in the first template. */
  readonly origin?: Source;
  readonly names: Map<string, Datum>;
  readonly parent?: Frame;
  readonly lineage?: Lineage;
}

/** A template and those that it extends. */
export interface Lineage {
  /** The definitions of each block, the heir's first. */
  readonly blocks: Map<string, { readonly block: Block; readonly origin?: Source }[]>;
  /** The names that are set at the top level of any of them. */
  readonly top: Frame;
  readonly output: Output;
  /** Set from `extends` to the end of that template, which prints nothing more. */
  base?: Source;
}

export function innerFrame(parent: Frame): Frame {
  const { scope, include, shell, origin, lineage } = parent;
  spend(FRAME_STEPS);
  return { scope, include, shell, origin, lineage, names: new Map(), parent };
}

export function boundName(frame: Frame | undefined, name: string): Datum | undefined {
  if (!frame) return undefined;
  return frame.names.has(name) ? frame.names.get(name) : boundName(frame.parent, name);
}

export interface Output {
  readonly pieces: Piece[];
  size: number;
}

export function write(output: Output, piece: Piece): void {
  const size = typeof piece === 'string' ? piece.length : textOf(piece.value).length;
  spend();
  allowCharacters((output.size += size), size);
  output.pieces.push(piece);
}

export function piecesText(pieces: readonly Piece[]): string {
  return pieces.map((piece) => (typeof piece === 'string' ? piece : textOf(piece.value))).join('');
}
