import { basename } from 'node:path';
import type { Library } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import { readText } from '../../spec/decode.ts';
import { SpecError } from '../../model/problem.ts';
import { list, required, text, textBlob, withFallback, type OptionalField } from '../fields/index.ts';
import { fileBlob } from '../fields/blobs.ts';
import { whenGiven } from '../fields/field.ts';
import { defineKind, type Blob, type FieldInput, type Kind } from '../fields/kind.ts';
import programSource from './script.sh';
import { shellAction } from './user-shell.ts';

interface Script {
  readonly name: string;
  readonly blob: Blob;
  /** Missing if the file is not text. */
  readonly code?: string;
}

const programs: Library = { name: 'program', source: programSource };

const source: OptionalField<Script> = {
  description: 'The local script or program. It is not rendered.',
  schema: { type: 'string' },
  syntax: 'local-path',
  read(input: FieldInput): Script {
    const path = input.localPath();
    const bytes = fileBlob(path);
    const code = textOf(path);
    return { name: basename(path), code, blob: code === undefined ? bytes : textBlob(code) };
  },
  meaning: whenGiven(({ blob }: Script) => blob.digest),
};

export const script: Kind = defineKind({
  name: 'script',
  description: `Runs a local script on the host once, and again when it or something above it in its task changes.

It runs as a \`shell\` step does: in \`sh -e\`, unless a first line \`#!\` picks another interpreter. A file that is not text, such as a compiled program or an installer with an archive in it, runs byte for byte. Nothing stays on the host.`,
  example: `- script: { source: setup.sh, args: [--prefix, /srv/example] }`,
  fields: {
    source: required(source),
    args: withFallback(list(text('Its arguments, one word each. They show in `ps`, so pass secrets in `env`.')), []),
  },
  shorthand: 'source',
  nature: () => 'command',
  label: (fields) => ['script', fields.source.name, ...fields.args].join(' ').replaceAll('\n', ' '),
  work: ({ source: { code, blob }, args }) =>
    code === undefined
      ? { isolate: 'all', libraries: [programs], content: { open: () => blob }, action: sh`run_program ${args}` }
      : { isolate: 'all', action: shellAction(code, args) },
});

function textOf(path: string): string | undefined {
  try {
    return readText(path);
  } catch (error) {
    if (error instanceof SpecError) return undefined;
    throw error;
  }
}
