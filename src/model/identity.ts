import { posix } from 'node:path';

const PATH = 'path:';

export function isIdentity(text: string): boolean {
  return /^[A-Za-z][\w-]*:./s.test(text);
}

export function normaliseIdentity(identity: string): string {
  if (!identity.startsWith(PATH)) return identity;
  return PATH + posix.normalize(identity.slice(PATH.length)).replace(/(?<=.)\/$/, '');
}

/** A watch on a folder covers what is inside it, and one on a file covers the tree that holds it. */
export function watchCovers(watched: string, claim: { readonly identity: string; readonly tree?: boolean }): boolean {
  const holds = (folder: string, inner: string): boolean => folder.startsWith(PATH) && inner.startsWith(`${folder}/`);
  const { identity, tree = false } = claim;
  return watched === identity || holds(watched, identity) || (tree && holds(identity, watched));
}

/** Nearest first, without the root. */
export function foldersAbove(identity: string): string[] {
  if (!identity.startsWith(`${PATH}/`)) return [];
  const folders: string[] = [];
  for (let end = identity.lastIndexOf('/'); end > PATH.length; end = identity.lastIndexOf('/', end - 1)) {
    folders.push(identity.slice(0, end));
  }
  return folders;
}
