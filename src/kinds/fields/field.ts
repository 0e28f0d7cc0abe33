import { isList, isMap, scalarText, type Json, type Value } from '../../spec/value.ts';
import { FieldError, type Field, type FieldInput, type JsonSchema } from './kind.ts';

/** Undefined when it is not written. */
export type OptionalField<T> = Field<T | undefined> & { read(input: FieldInput): T };

export function required<T>(field: OptionalField<T>): Field<T> {
  return { ...field, required: true } as Field<T>;
}

export function withFallback<T>(field: OptionalField<T>, fallback: NoInfer<T>): Field<T> {
  return { ...field, fallback } as Field<T>;
}

/** For a field that changes how a step is done but not what it means, such as a time-out. */
export function unhashed<F extends Field<unknown>>(field: F): F {
  return { ...field, meaning: () => undefined };
}

/** Checks or converts what another field reads. `convert` throws a `FieldError` for a wrong value. */
export function refine<T, U>(
  field: OptionalField<T>,
  convert: (value: T) => U,
  meaning?: (value: U) => Json | undefined,
): OptionalField<U> {
  const { description, schema, syntax } = field;
  const read = (input: FieldInput): U => convert(field.read(input) as T);
  return { description, schema, syntax, read, meaning: meaning && whenGiven(meaning) };
}

export function whenGiven<T>(meaning: (value: T) => Json | undefined): (value: T | undefined) => Json | undefined {
  return (value) => (value === undefined ? undefined : meaning(value));
}

export function valueField<T>(description: string, schema: JsonSchema, parse: (value: Value) => T): OptionalField<T> {
  return { description, schema, read: (input: FieldInput): T => parse(input.value()) };
}

export function expected(what: string, value: Value, suggestion?: string): FieldError {
  return new FieldError(`expected ${what}, but got ${describeValue(value)}`, { suggestion });
}

function describeValue(value: Value): string {
  if (isList(value)) return 'a list';
  if (isMap(value)) return 'a map';
  const spelling = scalarText(value);
  if (spelling === undefined) return 'nothing';
  // Never a part of a value: half a secret would not be masked.
  return spelling.length > 200 ? 'a long text' : JSON.stringify(spelling);
}
