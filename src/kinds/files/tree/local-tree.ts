import { lstatSync, readdirSync, readlinkSync, statSync } from 'node:fs';
import { newHash } from '../../../spec/digest.ts';
import type { OptionalField } from '../../fields/index.ts';
import { fileBlob, readLocal } from '../../fields/blobs.ts';
import { whenGiven } from '../../fields/field.ts';
import { FieldError, type Blob, type FieldInput } from '../../fields/kind.ts';

/** A name starts with `./`. Of a local mode only being executable counts, as the rest depends on the checkout. */
export type Entry =
  | { readonly type: 'd'; readonly name: string }
  | { readonly type: 'f'; readonly name: string; readonly blob: Blob; readonly executable: boolean }
  | { readonly type: 'l'; readonly name: string; readonly target: string };

export interface Tree {
  /** Parents first. */
  readonly entries: readonly Entry[];
  readonly digest: string;
}

export function localTree(description: string): OptionalField<Tree> {
  const read = (input: FieldInput): Tree => readTree(input.localPath());
  const meaning = whenGiven((tree: Tree) => tree.digest);
  return { description, schema: { type: 'string' }, syntax: 'local-path', read, meaning };
}

function readTree(root: string): Tree {
  if (!readLocal(root, () => statSync(root)).isDirectory()) {
    throw new FieldError(`${root} is not a folder`, { suggestion: 'Copy a single file with "file".' });
  }
  const entries = [...walk(root, '.')];
  const hash = newHash();
  for (const entry of entries) hash.update(`${entry.type} ${entry.name}\0${entryMeaning(entry)}\0`);
  return { entries, digest: hash.digest('hex') };
}

function* walk(folder: string, prefix: string): Generator<Entry> {
  for (const child of readLocal(folder, () => readdirSync(folder)).toSorted()) {
    const [path, name] = [`${folder}/${child}`, `${prefix}/${child}`];
    requirePrintable(child, path);
    const stats = readLocal(path, () => lstatSync(path));
    if (stats.isDirectory()) {
      yield { type: 'd', name };
      yield* walk(path, name);
    } else if (stats.isSymbolicLink()) {
      const target = readLocal(path, () => readlinkSync(path));
      requirePrintable(target, path);
      yield { type: 'l', name, target };
    } else {
      yield { type: 'f', name, blob: fileBlob(path, stats), executable: (stats.mode & 0o100) !== 0 };
    }
  }
}

function requirePrintable(name: string, path: string): void {
  if (/\p{Cc}/u.test(name))
    throw new FieldError(`cannot copy ${JSON.stringify(path)}: a name holds a control character`);
}

function entryMeaning(entry: Entry): string {
  if (entry.type === 'f') return `${entry.blob.digest} ${entry.executable}`;
  return entry.type === 'l' ? entry.target : '';
}
