/** A number or boolean that prints as it was written: `1.10`, `0644`, `yes`. */
export class Spelled {
  constructor(
    readonly value: number | boolean,
    readonly text: string,
  ) {}
}

/** Maps are `Map`s: keys such as `10` and `2` keep their order, and no key reaches a prototype. */
export type ValueMap = ReadonlyMap<string, Value>;
export type Value = null | boolean | number | string | Spelled | readonly Value[] | ValueMap;
export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

export const isList = (value: unknown): value is readonly Value[] => Array.isArray(value);
export const isMap = (value: unknown): value is ValueMap => value instanceof Map;

/** A map whose values are computed when read, so that an unused one cannot fail. */
export class LazyMap extends Map<string, Value> {
  constructor(
    keys: Iterable<string>,
    private readonly compute: (key: string) => Value,
  ) {
    super();
    for (const key of keys) this.set(key, null);
  }

  override get(key: string): Value | undefined {
    return this.has(key) ? this.read(key) : undefined;
  }

  /** The entries as they were last read, and null for the others. It computes nothing. */
  soFar(): Map<string, Value> {
    return new Map(super.entries());
  }

  /** Called before the whole map is written out as text. What must not be written throws. */
  beforePrinting(): void {}

  override entries(): MapIterator<[string, Value]> {
    return this.computed().entries();
  }

  override values(): MapIterator<Value> {
    return this.computed().values();
  }

  override [Symbol.iterator](): MapIterator<[string, Value]> {
    return this.entries();
  }

  override forEach(visit: (value: Value, key: string, map: Map<string, Value>) => void): void {
    this.computed().forEach(visit);
  }

  private computed(): Map<string, Value> {
    return new Map([...this.keys()].map((key) => [key, this.read(key)]));
  }

  private read(key: string): Value {
    const value = this.compute(key);
    this.set(key, value);
    return value;
  }
}

export function toJson(value: Value): Json {
  if (value instanceof Spelled) return value.value;
  if (isList(value)) return value.map(toJson);
  if (value instanceof LazyMap) value.beforePrinting();
  if (isMap(value)) return Object.fromEntries([...value].map(([key, item]) => [key, toJson(item)]));
  return value;
}

export function fromJson(json: Json): Value {
  if (json === null || typeof json !== 'object') return json;
  if (Array.isArray(json)) return json.map(fromJson);
  return new Map(Object.entries(json).map(([key, item]) => [key, fromJson(item)]));
}

/** How a scalar prints; undefined for null, lists and maps. */
export function scalarText(value: Value): string | undefined {
  if (value instanceof Spelled) return value.text;
  return typeof value === 'object' ? undefined : String(value);
}
