import type { Kind } from '../../kinds/fields/kind.ts';
import { sha256 } from '../../spec/digest.ts';
import { Spelled, type Json } from '../../spec/value.ts';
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

/** Hashes the steps of one task, telling repeated ones apart by counting them. */
export function newHasher(): (meaning: Meaning, phase: Phase) => string {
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

/** JSON without spaces, with keys sorted by UTF-16 code unit and undefined members left out. */
export function canonicalJson(value: unknown): string {
  if (value instanceof Spelled) return JSON.stringify(value.text);
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(',')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  const members = membersOf(value).toSorted(([left], [right]) => (left < right ? -1 : 1));
  return `{${members.map(([key, item]) => `${JSON.stringify(key)}:${canonicalJson(item)}`).join(',')}}`;
}

/** A spelled number means its spelling: 1.10 is not 1.1. */
function plainJson(value: unknown): Json {
  if (value instanceof Spelled) return value.text;
  if (Array.isArray(value)) return value.map(plainJson);
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return value;
  if (typeof value !== 'object' || value === null) return null;
  return Object.fromEntries(membersOf(value).map(([key, item]) => [key, plainJson(item)]));
}

function membersOf(value: object): [string, unknown][] {
  const members: [string, unknown][] =
    value instanceof Map ? [...(value as Map<string, unknown>)] : Object.entries(value);
  return members.filter(([, item]) => item !== undefined);
}

function digestOf(value: unknown): string {
  return sha256(canonicalJson(value));
}
