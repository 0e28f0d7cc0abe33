import { specError, type Place } from '../../model/problem.ts';

/** The value of `omit`. No data can hold it by chance, and changing its case leaves it as it is. */
export const OMIT = `__${Math.random() * 2 ** 53}_${Math.random() * 2 ** 53}__`;

export function refuseOmit(text: string, place: Place): void {
  if (!text.includes(OMIT)) return;
  const suggestion = `Inside a text, use default('') instead.`;
  throw specError('bad-omit', '"omit" can only stand for a whole field, key or item', place, suggestion);
}
