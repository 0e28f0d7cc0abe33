import type { Node } from '../../spec/node.ts';
import { scalarText } from '../../spec/value.ts';
import { jinjaOf, keyNode, writtenText } from '../load/nodes.ts';
import { valueOf } from './evaluate.ts';
import type { Scope } from './scope.ts';

/** A part of a Jinja text: written out, or what one `{{ expression }}` gives. */
export interface JinjaPiece {
  /** Undefined while it is not known. */
  readonly text: string | undefined;
  readonly expression?: string;
}

const PIECE = /\{\{(?:"[^"]*"|'[^']*'|[^"'])*?\}\}|\{[%#][^]*|(?:[^{]|\{(?![{%#]))+/g;
const BARE_NAME = /^\{\{\s*([A-Za-z_]\w*)\s*\}\}$/;

/** Renders a text piece by piece, and follows a bare name to where its value is written. A statement takes the rest. */
export function piecesOf(node: Node, scope: Scope, seen: readonly Node[] = []): JinjaPiece[] {
  const jinja = node.type === 'scalar' ? jinjaOf(node) : undefined;
  if (jinja === undefined) return [{ text: writtenText(node) }];
  return (jinja.match(PIECE) ?? []).flatMap((written): JinjaPiece[] => {
    if (!/^\{[{%#]/.test(written)) return [{ text: written }];
    const value = scope.compilation.tracer.peek(() => valueOf(keyNode(written, node.place), scope));
    const whole = { text: scalarText(value ?? null), expression: written };
    const source = scope.find(BARE_NAME.exec(written)?.[1] ?? '')?.source;
    if (!source?.scope || seen.includes(source.node)) return [whole];
    const inner = piecesOf(source.node, source.scope, [...seen, node]);
    // The source of a loop's variable is the whole list, and that of a parameter may have given way to its default.
    const fits = whole.text === undefined || inner.map(({ text }) => text).join('') === whole.text;
    return inner.length > 1 && fits ? inner : [whole];
  });
}

/** In `{{ root }}/etc` with an empty root, that expression. */
export function emptyStart(node: Node, scope: Scope): string | undefined {
  const pieces = piecesOf(node, scope);
  const count = pieces.findIndex(({ text }) => text !== '');
  const { text = '', expression } = pieces[count] ?? {};
  const isRoot = count > 0 && expression === undefined && text.startsWith('/');
  return isRoot
    ? pieces
        .slice(0, count)
        .map((piece) => piece.expression)
        .join('')
    : undefined;
}

/** In `/home/{{ name }}/.ssh` with an empty name, that expression. */
export function emptyMiddle(node: Node, scope: Scope): string | undefined {
  const pieces = piecesOf(node, scope);
  const joined = (start: number, end?: number): string =>
    pieces
      .slice(start, end)
      .map(({ text }) => text ?? '?')
      .join('');
  const isMiddle = (index: number): boolean => joined(0, index).endsWith('/') && /^\/+[^/]/.test(joined(index + 1));
  return pieces.find(({ text }, index) => text === '' && isMiddle(index))?.expression;
}

/** In `/home/{{ name }}` with an empty name, that expression. */
export function emptyEnd(node: Node, scope: Scope): string | undefined {
  let empty: string | undefined;
  for (const { text, expression } of piecesOf(node, scope).toReversed()) {
    if (text === '') empty ??= expression;
    else if (empty !== undefined) return text?.endsWith('/') ? empty : undefined;
    else if (!/^\/+$/.test(text ?? '')) return undefined;
  }
  return undefined;
}
