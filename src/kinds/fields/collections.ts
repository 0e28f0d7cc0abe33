import { isList, isMap, type Json, type Value } from '../../spec/value.ts';
import type { FieldInput } from './kind.ts';
import { expected, whenGiven, type OptionalField } from './field.ts';

/** A list of plain values, described by `item`. A single value counts as a list of one. */
export function list<T>(item: OptionalField<T>): OptionalField<readonly T[]> {
  const { type } = item.schema;
  return {
    description: item.description,
    schema:
      type === undefined
        ? { anyOf: [item.schema, { type: 'array', items: item.schema }] }
        : { ...item.schema, type: [type, 'array'].flat(), items: item.schema },
    read(input: FieldInput): readonly T[] {
      const value = input.value();
      return (isList(value) ? value : [value]).map((element) => readElement(item, input, element));
    },
    meaning: whenGiven((items: readonly T[]) => items.map((element) => elementMeaning(item, element))),
  };
}

/** Names with plain values, described by `item`. Their order is kept, but is no part of the meaning. */
export function map<T>(item: OptionalField<T>): OptionalField<ReadonlyMap<string, T>> {
  return {
    description: item.description,
    schema: { type: 'object', additionalProperties: item.schema },
    read(input: FieldInput): ReadonlyMap<string, T> {
      const value = input.value();
      if (!isMap(value)) throw expected('a map', value);
      return new Map([...value].map(([name, element]) => [name, readElement(item, input, element)]));
    },
    meaning: whenGiven((entries: ReadonlyMap<string, T>) =>
      [...entries]
        .toSorted(([left], [right]) => (left < right ? -1 : 1))
        .map(([name, element]) => [name, elementMeaning(item, element)]),
    ),
  };
}

function readElement<T>(item: OptionalField<T>, input: FieldInput, element: Value): T {
  return item.read({ ...input, value: () => element }) as T;
}

function elementMeaning<T>(item: OptionalField<T>, element: T): Json {
  return (item.meaning ? item.meaning(element) : (element as Json)) ?? null;
}
