import type { Value } from '../../spec/value.ts';
import { Fragment, type Datum, type Piece } from '../runtime/datum.ts';
import { allowCharacters, spend } from '../runtime/limits.ts';
import { printedText } from '../runtime/print.ts';
import { notePrinted } from '../runtime/watcher.ts';
import type { Include, JinjaFile } from '../syntax/jinja-file.ts';
import type { Block, Body } from '../syntax/tree.ts';

const CONTEXT_STEPS = 3;

export type LookUp = (name: string) => Value | undefined;

export type Jump = 'break' | 'continue' | undefined;

/** The names that Jinja text has bound so far, and what holds for the whole render. */
export interface Context {
  /** Statements and expressions hold each other, so whatever meets a body hands it to this. */
  readonly run: (body: Body, context: Context, output: Output) => Jump;
  readonly scope: LookUp;
  readonly include?: Include;
  /** Whether printed values are kept apart from the text around them. */
  readonly shell: boolean;
  /** What a dialect makes of the output of a macro or a `set` block. */
  readonly captured?: (output: Fragment, body: Body) => Datum;
  /** Missing in the first file. */
  readonly origin?: JinjaFile;
  readonly names: Map<string, Datum>;
  readonly parent?: Context;
  readonly inheritance?: Inheritance;
}

/** A file and those that it extends. */
export interface Inheritance {
  /** The definitions of each block, the heir's first. */
  readonly blocks: Map<string, { readonly block: Block; readonly origin?: JinjaFile }[]>;
  /** The names that are set at the top level of any of them. */
  readonly top: Context;
  readonly output: Output;
  /** Set from `extends` to the end of that file, which prints nothing more. */
  base?: JinjaFile;
}

export function innerContext(parent: Context): Context {
  const { run, scope, include, shell, captured, origin, inheritance } = parent;
  spend(CONTEXT_STEPS);
  return { run, scope, include, shell, captured, origin, inheritance, names: new Map(), parent };
}

export function boundName(context: Context | undefined, name: string): Datum | undefined {
  if (!context) return undefined;
  return context.names.has(name) ? context.names.get(name) : boundName(context.parent, name);
}

export interface Output {
  readonly pieces: Piece[];
  size: number;
  /** Under a dialect: the value that was printed last. */
  last?: { readonly value: Datum };
}

export function write(output: Output, piece: Piece): void {
  const size = typeof piece === 'string' ? piece.length : printedText(piece.value).length;
  spend();
  allowCharacters((output.size += size), size);
  output.pieces.push(piece);
}

export function capture(body: Body, context: Context): Fragment {
  return collect((output) => context.run(body, innerContext(context), output));
}

export function collect(work: (output: Output) => void): Fragment {
  const output: Output = { pieces: [], size: 0 };
  work(output);
  notePrinted(output.pieces);
  return new Fragment(
    output.pieces,
    () => piecesText(output.pieces),
    output.pieces.length === 1 ? output.last : undefined,
  );
}

/** The one value that was printed, or null for nothing at all, or else the text. */
export function heldValue(output: Fragment): Datum {
  return output.only ? output.only.value : output.pieces.length === 0 ? null : output;
}

/** What a macro or a `set` block gives. */
export function captureValue(body: Body, context: Context): Datum {
  const output = capture(body, context);
  return context.captured ? context.captured(output, body) : output;
}

function piecesText(pieces: readonly Piece[]): string {
  return pieces.map((piece) => (typeof piece === 'string' ? piece : printedText(piece.value))).join('');
}
