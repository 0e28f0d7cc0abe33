import { FieldError } from './kind.ts';

/** Throws if more than one of the fields is given; returns the name of the one that is. */
export function atMostOne<F extends object>(fields: F, names: readonly (keyof F & string)[]): string | undefined {
  const [first, second] = names.filter((name) => fields[name] !== undefined);
  if (second !== undefined) throw new FieldError(`"${first}" and "${second}" cannot go together`, { field: second });
  return first;
}

export function exactlyOne<F extends object>(fields: F, names: readonly (keyof F & string)[]): void {
  if (atMostOne(fields, names) !== undefined) return;
  throw new FieldError(`one of ${names.map((name) => `"${name}"`).join(', ')} is needed`);
}
