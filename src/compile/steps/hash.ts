import type { Kind } from '../../kinds/fields/kind.ts';
import { canonicalJson, plainJson } from '../../spec/canonical-json.ts';
import { sha256 } from '../../spec/digest.ts';
import type { Json } from '../../spec/value.ts';
import type { Phase } from '../load/documents.ts';

// Hashes are markers on people's hosts: a change to anything here reruns their commands.

/** What a step means. Members that are undefined or empty are left out. */
export interface Meaning {
  readonly kind: string;
  readonly fields: Readonly<Record<string, Json>>;
  readonly as?: string;
  readonly cwd?: string;
  readonly env: Readonly<Record<string, string>>;
  readonly delegate?: string;
}

export type Hasher = (meaning: Meaning, phase: Phase) => string;

/** Hashes the steps of one task, telling repeated ones apart by counting them. */
export function newHasher(): Hasher {
  const counts = new Map<string, number>();
  return (meaning, phase) => {
    const env = Object.keys(meaning.env).length > 0 ? meaning.env : undefined;
    const subject = { ...meaning, env, hook: phase === 'steps' ? undefined : phase };
    const first = digestOf(subject);
    const occurrence = (counts.get(first) ?? 0) + 1;
    counts.set(first, occurrence);
    return occurrence === 1 ? first : digestOf({ ...subject, occurrence });
  };
}

export function fieldMeanings(kind: Kind, fields: Readonly<Record<string, unknown>>): Readonly<Record<string, Json>> {
  const meanings: Record<string, Json> = {};
  for (const [name, field] of Object.entries(kind.fields)) {
    const meaningOf = (value: unknown): Json | undefined =>
      value === undefined ? undefined : field.meaning ? field.meaning(value) : plainJson(value);
    const meaning = fields[name] === field.fallback ? undefined : meaningOf(fields[name]);
    if (meaning === undefined) continue;
    const fallback = meaningOf(field.fallback);
    if (fallback === undefined || canonicalJson(meaning) !== canonicalJson(fallback)) meanings[name] = meaning;
  }
  return kind.meaning?.(meanings) ?? meanings;
}

function digestOf(value: unknown): string {
  return sha256(canonicalJson(value));
}
