import type { Claim, Nature } from '../../model/task.ts';
import type { Payload, Work } from '../../model/work.ts';
import type { ShellText } from '../../model/shell-text.ts';
import type { Json, Value } from '../../spec/value.ts';

export type JsonSchema = { readonly [keyword: string]: Json };

/** Thrown by a field or a kind; the compiler adds the place, that of `field` if one is named. */
export class FieldError extends Error {
  constructor(
    message: string,
    readonly details: { readonly field?: string; readonly suggestion?: string } = {},
  ) {
    super(message);
  }
}

/** Bytes at the controller, with their SHA-256 in hex. */
export interface Blob extends Payload {
  readonly digest: string;
  /** Told by how the bytes start. */
  readonly encryption?: 'vault' | 'age';
  /** The local file that holds them. */
  readonly path?: string;
}

/** What a field may ask the compiler for. */
export interface FieldInput {
  /** The field, rendered. */
  value(): Value;
  /** The field, rendered as shell text. */
  shell(): ShellText;
  /** The field as a bare expression, or a list of them that must all hold. */
  condition(): { readonly holds: boolean; readonly source: string };
  /** The field as an absolute path at the controller, taken from the file that names it. */
  localPath(): string;
  /** The local file that the field names, rendered as a template. */
  template(): string;
}

export interface Field<T> {
  readonly description: string;
  /** Of the field as written. The schema of a kind also lets any field be a `{{ template }}`. */
  readonly schema: JsonSchema;
  readonly required?: boolean;
  /** The value when the field is not written. */
  readonly fallback?: T;
  /** When the field is not written, it is the step's `as`, if there is one. */
  readonly defaultsToAs?: boolean;
  /** Of a flag named `decrypt`: the field with the local file that it opens. */
  readonly decrypts?: string;
  /** Tells lint how to follow the field without rendering it. */
  readonly syntax?: 'shell' | 'condition' | 'template-file' | 'local-path';
  read(input: FieldInput): T;
  /**
   * What is hashed; the value itself by default, and nothing for undefined. A field that equals its fallback is left
   * out too, so a kind can gain fields without changing any hash.
   */
  meaning?(value: T): Json | undefined;
}

export type Fields<F> = { readonly [Name in keyof F]: Field<F[Name]> };

export interface Kind<F = Readonly<Record<string, unknown>>> {
  readonly name: string;
  /** For the reference and editors: one sentence, then any further paragraphs. */
  readonly description: string;
  /** Steps in YAML, shown in the reference and run by the tests. */
  readonly example: string;
  readonly fields: Fields<F>;
  /** The field that `kind: scalar` or `kind: [list]` fills. */
  readonly shorthand?: string;
  nature(fields: Partial<F>): Nature;
  /** Splits one step into several commands, such as one for each package. Fields not known yet are missing. */
  expand?(fields: Partial<F>): readonly Partial<F>[];
  label(fields: F): string;
  /** Fields that are not known yet are missing; the compiler then uses the identities alone. */
  claims?(fields: Partial<F>): readonly Claim[];
  /**
   * Identities that should come first if anything declares them. A last `*` matches any rest: `repo:*`. The compiler
   * itself adds `user:` for `as`, and `path:` for every folder above `cwd` or above a claimed or needed path.
   */
  needs?(fields: Partial<F>): readonly string[];
  /** Replaces the comparison of attributes for two steps of this kind with one identity: why they conflict, if so. */
  conflict?(first: F, second: F): string | undefined;
  /** Lint warnings, such as a download with no checksum. `written` has the names of the fields in the spec. */
  advise?(fields: Partial<F>, written: ReadonlySet<string>): readonly Advice[];
  /** What is hashed, where two spellings of the fields mean the same. Gets the meanings of the single fields. */
  meaning?(fields: Readonly<Record<string, Json>>): Readonly<Record<string, Json>>;
  /** Throws a `FieldError` for fields that do not go together, or an assertion that is known to be false. */
  work(fields: F, context: WorkContext): Work;
}

/** What a step's work may know beyond its fields. None of it is hashed. */
export interface WorkContext {
  /** The host's name. Missing under lint. */
  readonly host?: string;
  /** A secret went into the step. */
  readonly sensitive: boolean;
  /** The step read facts, results or something else that differs between hosts. */
  readonly dependsOnHost: boolean;
  /** Which of these the step itself has. */
  readonly surroundings: readonly ('env' | 'cwd')[];
  /** What other steps declare about paths inside a folder. */
  claimsBelow(path: string): readonly Claim[];
  /** What the steps that are sure to run declare about things of one shape, such as `package`. */
  claimsOf(shape: string): readonly Claim[];
  /** The `{{ expression }}` that left the last part of a path field empty, so that it names the folder above. */
  emptyEnd(field: string): string | undefined;
  /** A field's text as it is written, before it is rendered. */
  written(field: string): string | undefined;
  /** Warns in `lint`, `plan` and `apply`, at the step or at one of its fields. */
  warn(advice: Advice & { readonly field?: string }): void;
}

export interface Advice {
  readonly rule: string;
  readonly message: string;
  readonly suggestion?: string;
}

/** Infers the types of the fields, and hides them again so that kinds fit in one list. */
export function defineKind<F>(kind: Kind<F>): Kind {
  return kind as unknown as Kind;
}
