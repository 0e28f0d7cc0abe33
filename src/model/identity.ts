import { posix } from 'node:path';

const PATH = 'path:';

export function isIdentity(text: string): boolean {
  return /^[A-Za-z][\w-]*:./s.test(text);
}

export function normaliseIdentity(identity: string): string {
  if (!identity.startsWith(PATH)) return identity;
  return PATH + posix.normalize(identity.slice(PATH.length)).replace(/(?<=.)\/$/, '');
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
