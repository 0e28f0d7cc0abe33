import { foldersAbove } from '../../model/identity.ts';
import { piecesOf } from '../scope/pieces.ts';
import type { StepFields } from './fields.ts';
import { STAND_IN_ROOT, standIn } from './label.ts';

// A pattern is an identity with parts that are not known yet.

/** Stands for such a part. Letters, so that the fields accept it. */
const ANY = 'xurkanypartx';

/** What a step's identities will look like, where fields that are not known yet go into them. */
export function patternsOf({ kind, nodes, scope, values, unknown }: StepFields): string[] {
  if (unknown.size === 0 || !kind.claims) return [];
  const guessed = { ...values };
  for (const name of unknown) {
    const [field, node] = [kind.fields[name], nodes.get(name)];
    if (!field || !node) continue;
    const written = piecesOf(node, scope).map(({ text }) => text ?? ANY);
    const scalar = { type: 'scalar', value: null, place: node.place, placeAt: () => node.place } as const;
    guessed[name] = standIn(field, scalar, written.join(''));
  }
  try {
    const claims = (kind.expand?.(guessed) ?? [guessed]).flatMap((fields) => kind.claims?.(fields) ?? []);
    return claims.map(({ identity }) => identity.replace(STAND_IN_ROOT, '')).filter((one) => one.includes(ANY));
  } catch {
    // The kind cannot make sense of a stand-in.
    return [];
  }
}

/** Whether the pattern may turn out to be the identity, or to lie in that folder. */
export function mayLieAt(pattern: string, identity: string): boolean {
  const folders = foldersAbove(pattern.replace(`path:${ANY}`, `path:/${ANY}`)).map((folder) =>
    pattern.startsWith('path:/') ? folder : folder.replace('path:/', 'path:'),
  );
  return [pattern, ...folders.filter(saysAnything)].some((one) => matches(one.split(ANY), identity));
}

/** False for one that any name of its shape fits. */
export function saysAnything(pattern: string): boolean {
  return !pattern.endsWith(`:${ANY}`);
}

function matches([first = '', ...rest]: readonly string[], text: string): boolean {
  const last = rest.at(-1);
  if (last === undefined) return text === first;
  let end = first.length;
  for (const part of rest.slice(0, -1)) {
    const start = text.indexOf(part, end);
    if (start === -1) return false;
    end = start + part.length;
  }
  return text.startsWith(first) && text.endsWith(last) && end <= text.length - last.length;
}
