import type { Kind } from '../../kinds/fields/kind.ts';
import { references, JinjaError, type Include, type Reference } from '../../render/index.ts';
import type { Node, ScalarNode } from '../../spec/node.ts';
import { specError, type Place } from '../../model/problem.ts';
import type { Nodes } from './documents.ts';
import { scalarsOf, jinjaOf, writtenText } from './nodes.ts';
import type { Sources } from './sources.ts';

export type Syntax = 'text' | 'shell' | 'condition';

/** Something that the renderer reads. */
export interface JinjaText {
  readonly node: ScalarNode;
  readonly syntax: Syntax;
  readonly include?: Include;
}

const OPTION_SYNTAX: Readonly<Record<string, Syntax>> = { when: 'condition', unless: 'shell' };
const found = new WeakMap<ScalarNode, Partial<Record<Syntax, readonly Reference[]>>>();

/** The names that a text uses, in every branch. */
export function referencesOf(text: JinjaText, sources: Sources): readonly Reference[] {
  const { node, syntax, include } = text;
  const known = found.get(node) ?? {};
  found.set(node, known);
  try {
    return (known[syntax] ??= references(writtenText(node) ?? '', syntax, { include }));
  } catch (error) {
    if (!(error instanceof JinjaError)) throw error;
    throw specError(error.rule, error.message, placeIn(text, error, sources), error.suggestion);
  }
}

/** `file` is set where the spot lies in an included file. */
export function placeIn({ node }: JinjaText, spot: { offset: number; file?: string }, sources: Sources): Place {
  return (spot.file === undefined ? node : sources.text(spot.file)).placeAt(spot.offset);
}

export function jinjaIn(node: Node | undefined, syntax: Syntax = 'text'): JinjaText[] {
  const isRead = (scalar: ScalarNode): boolean =>
    syntax === 'condition' ? typeof scalar.value === 'string' : jinjaOf(scalar) !== undefined;
  return (node ? scalarsOf(node) : []).filter(isRead).map((scalar) => ({ node: scalar, syntax }));
}

export function optionJinja(options: Nodes, names: readonly string[]): JinjaText[] {
  return names.flatMap((name) => jinjaIn(options.get(name), OPTION_SYNTAX[name]));
}

export function fieldJinja(fields: Nodes, kind: Kind): JinjaText[] {
  return [...fields].flatMap(([name, node]) => {
    const syntax = kind.fields[name]?.syntax;
    return jinjaIn(node, syntax === 'shell' || syntax === 'condition' ? syntax : 'text');
  });
}
