import { Spelled, type Json } from './value.ts';

// Step hashes are made from this: a change to it reruns people's commands.

/** JSON without spaces, with keys sorted by UTF-16 code unit and undefined members left out. */
export function canonicalJson(value: unknown): string {
  if (value instanceof Spelled) return JSON.stringify(value.text);
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(',')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  const members = membersOf(value).toSorted(([left], [right]) => (left < right ? -1 : 1));
  return `{${members.map(([key, item]) => `${JSON.stringify(key)}:${canonicalJson(item)}`).join(',')}}`;
}

/** A spelled number means its spelling: 1.10 is not 1.1. */
export function plainJson(value: unknown): Json {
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
