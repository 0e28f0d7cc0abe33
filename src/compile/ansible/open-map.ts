import { specError } from '../../model/problem.ts';
import { LazyMap, type Value } from '../../spec/value.ts';

/** A map that has more keys than it lists, so it cannot be written out whole. */
export class OpenMap extends LazyMap {
  constructor(
    private readonly label: string,
    keys: Iterable<string>,
    private readonly find: (key: string) => Value | undefined,
  ) {
    super(keys, (key) => find(key) ?? null);
  }

  override get(key: string): Value | undefined {
    const value = this.find(key);
    if (value !== undefined) this.set(key, value);
    return value;
  }

  override has(key: string): boolean {
    return this.find(key) !== undefined;
  }

  override beforePrinting(): void {
    throw specError('template-error', `${this.label} cannot be written out whole`, undefined, 'Pick one of its keys.');
  }
}
