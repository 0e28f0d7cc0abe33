import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { Include } from '../../render/index.ts';
import { readText } from '../../spec/decode.ts';
import type { Node, ScalarNode } from '../../spec/node.ts';
import { specError, type Place } from '../../model/problem.ts';
import { parseYaml } from '../../spec/yaml/parse.ts';
import { LocalReads } from './local-reads.ts';
import type { Problems } from '../../model/problems.ts';

/** The local files of one playbook, each read once however many hosts and steps use it. */
export class Sources {
  readonly documents = new Map<string, { readonly file: string; readonly root: Node }>();
  readonly texts = new Map<string, LoadedJinja>();
  readonly reads = new LocalReads();
  /** The text of each spec, by its absolute path. */
  private readonly specTexts = new Map<string, string>();
  private readonly dataTexts = new Map<string, string>();
  private readonly existing = new Map<string, boolean>();

  /** With the specs as they were read, and no other file. */
  withSpecsOnly(): Sources {
    const sources = new Sources();
    for (const [path, document] of this.documents) sources.documents.set(path, document);
    for (const [path, text] of this.specTexts) sources.specTexts.set(path, text);
    return sources;
  }

  /** Of the specs and the Jinja files. */
  allTexts(): string[] {
    return [...this.specTexts.values(), ...[...this.texts.values()].map(({ value }) => value)];
  }

  document(file: string, problems: Problems, namedAt?: Place): Node {
    const known = this.documents.get(resolve(file));
    if (known) return known.root;
    const text = this.read(file, namedAt);
    const { root, warnings } = parseYaml(text, file);
    problems.add(warnings);
    if (root === undefined) {
      throw specError('empty-file', `${file} is empty`, namedAt ?? { file, line: 1, column: 1 }, 'Add "tasks:".');
    }
    this.documents.set(resolve(file), { file, root });
    this.specTexts.set(resolve(file), text);
    return root;
  }

  /** A `.j2` file, as a scalar whose offsets lead to its lines. */
  text(file: string, namedAt?: Place): LoadedJinja {
    const known = this.texts.get(resolve(file)) ?? jinjaFile(file, this.read(file, namedAt));
    this.texts.set(resolve(file), known);
    return known;
  }

  /** A file that a lookup takes as it is. */
  data(file: string, namedAt: Place): string {
    const known = this.dataTexts.get(resolve(file)) ?? this.read(file, namedAt);
    this.dataTexts.set(resolve(file), known);
    return known;
  }

  /**
   * Finds what a Jinja file includes beside the file that names it, or else beside the first one. With `roles`, it
   * looks as Ansible does: first in those folders and their `templates`.
   */
  includer(first: LoadedJinja, namedAt: Place, roles: readonly string[] = []): Include {
    return (name, from = first.place.file) => {
      const inRoles = isAbsolute(name)
        ? []
        : roles.flatMap((role) => [join(role, 'templates', name), join(role, name)]);
      const users = roles.length > 0 ? [first.place.file, from] : [from, first.place.file];
      const file = [...inRoles, ...users.map((user) => besides(user, name))].find(
        (path) => this.texts.has(resolve(path)) || this.exists(path),
      );
      if (file === undefined) return undefined;
      const { value, place } = this.text(file, namedAt);
      return { source: value, file: place.file };
    };
  }

  private read(file: string, namedAt: Place | undefined): string {
    const found = readText(file, namedAt);
    this.reads.note(this, { file, found, again: () => readText(file) });
    return found;
  }

  /** Looked up once, so that a file that appears later changes no host's text. */
  private exists(path: string): boolean {
    const exists = this.existing.get(path) ?? existsSync(path);
    this.existing.set(path, exists);
    return exists;
  }
}

export type LoadedJinja = ScalarNode & { readonly value: string };

/** The path that `file` means by `path`. It stays relative, as it is shown in messages. */
export function besides(file: string, path: string): string {
  return isAbsolute(path) ? path : join(dirname(file), path);
}

function jinjaFile(file: string, value: string): LoadedJinja {
  const placeAt = (offset: number): Place => {
    const before = value.slice(0, offset).split('\n');
    const column = (before.at(-1)?.length ?? 0) + 1;
    const excerpt = value.slice(offset - column + 1).split('\n', 1)[0];
    return { file, line: before.length, column, excerpt };
  };
  return { type: 'scalar', value, place: placeAt(0), placeAt };
}
