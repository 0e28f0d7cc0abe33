import { specError, type Place } from '../../model/problem.ts';
import { isList, isMap, LazyMap, type Value } from '../../spec/value.ts';

/** The value of `omit`. No data can hold it by chance, and changing its case leaves it as it is. */
export const OMIT = `__${Math.random() * 2 ** 53}_${Math.random() * 2 ** 53}__`;

export function refuseOmit(text: string, place: Place): void {
  if (!text.includes(OMIT)) return;
  const suggestion = `Inside a text, use default('') instead.`;
  throw specError('bad-omit', '"omit" can only stand for a whole field, key or item', place, suggestion);
}

/** Takes it out of text, lists and maps. */
export function dropOmit(value: Value): Value {
  if (typeof value === 'string') return value.replaceAll(OMIT, '');
  if (isList(value)) return value.filter((item) => item !== OMIT).map(dropOmit);
  if (!isMap(value) || value instanceof LazyMap) return value;
  return new Map([...value].flatMap(([key, item]) => (item === OMIT ? [] : [[key, dropOmit(item)]])));
}
