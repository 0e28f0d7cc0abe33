import { statSync } from 'node:fs';
import { SpecError } from '../../model/problem.ts';
import { FieldError } from '../../kinds/fields/kind.ts';

interface Read {
  readonly file: string;
  /** What was made of the file: its text, or a digest. */
  readonly found: string;
  readonly again: () => string;
}

/** The local files and folders that a playbook has read, with what each held at first. */
export class LocalReads {
  /** By file, and then by what read it. */
  private readonly reads = new Map<string, Map<unknown, Read>>();
  private frozen = false;

  /** Returns false if the file is frozen, and is not what it was. */
  note(reader: unknown, read: Read): boolean {
    const ofFile = this.reads.get(read.file) ?? new Map<unknown, Read>();
    const first = ofFile.get(reader) ?? read;
    this.reads.set(read.file, ofFile.set(reader, first));
    return !this.frozen || first.found === read.found;
  }

  /** From here on a step may read a file only as it first was. Gives those that differ already. */
  freeze(): string[] {
    this.frozen = true;
    return [...this.reads].flatMap(([file, ofFile]) => ([...ofFile.values()].every(isSame) ? [] : file));
  }
}

function isSame({ file, found, again }: Read): boolean {
  try {
    const stats = statSync(file);
    // A pipe can be read only once.
    return !(stats.isFile() || stats.isDirectory()) || again() === found;
  } catch (error) {
    if (error instanceof SpecError || error instanceof FieldError || 'syscall' in (error as Error)) return false;
    throw error;
  }
}
