import { didYouMean } from '../../spec/suggest.ts';
import { scalarText, Spelled, type Value } from '../../spec/value.ts';
import { FieldError } from './kind.ts';
import { expected, refine, valueField, type OptionalField } from './field.ts';

const SECONDS_PER_UNIT: Readonly<Record<string, number>> = { ms: 0.001, s: 1, m: 60, h: 3600, d: 86_400 };

/** Any scalar, as it is spelled. */
export function text(description: string): OptionalField<string> {
  return valueField(description, { type: ['string', 'number', 'boolean'] }, (value) => {
    const spelling = scalarText(value);
    if (spelling === undefined) throw expected('text', value);
    if (spelling.includes('\0')) throw new FieldError('text cannot hold a NUL character');
    return spelling;
  });
}

/** Not empty, and without a line break. */
export function oneLine(description: string): OptionalField<string> {
  return refine(text(description), (line) => {
    if (line === '') throw new FieldError('the value is empty');
    if (/[\r\n]/.test(line)) throw new FieldError('the value must be one line, but holds a line break');
    return line;
  });
}

export function flag(description: string): OptionalField<boolean> {
  return valueField(description, { type: 'boolean' }, (value) => {
    const spelling = scalarText(value) ?? '';
    if (/^(?:true|yes|on)$/i.test(spelling)) return true;
    if (/^(?:false|no|off)$/i.test(spelling)) return false;
    throw expected('true or false', value);
  });
}

export function integer(
  description: string,
  range: { readonly minimum?: number; readonly maximum?: number } = {},
): OptionalField<number> {
  return valueField(description, { type: 'integer', ...range }, (value) => {
    const plain = value instanceof Spelled ? value.value : value;
    const number = typeof plain === 'string' && /^[+-]?\d+$/.test(plain) ? Number(plain) : plain;
    if (typeof number !== 'number' || !Number.isSafeInteger(number)) throw expected('a whole number', value);
    if (number < (range.minimum ?? -Infinity)) throw expected(`at least ${range.minimum}`, value);
    if (number > (range.maximum ?? Infinity)) throw expected(`at most ${range.maximum}`, value);
    return number;
  });
}

export function choice<const T extends string>(description: string, choices: readonly T[]): OptionalField<T> {
  return valueField(description, { enum: choices }, (value) => {
    const spelling = scalarText(value) ?? '';
    const chosen = choices.find((candidate) => candidate === spelling);
    if (chosen === undefined) throw expected(`one of ${choices.join(', ')}`, value, didYouMean(spelling, choices));
    return chosen;
  });
}

/** In seconds. */
export function duration(description: string): OptionalField<number> {
  return valueField(description, { type: ['string', 'number'] }, (value) => {
    const seconds = parseDuration(scalarText(value) ?? '');
    if (seconds === undefined) throw expected('a duration such as 90, 500ms, 30s, 5m or 1h30m', value);
    return seconds;
  });
}

/** The seconds in `90`, `500ms` or `1h30m`; undefined for anything else. */
export function parseDuration(spelling: string): number | undefined {
  if (/^\d{1,9}(?:\.\d+)?$/.test(spelling)) return Number(spelling);
  if (!/^(?:\d{1,9}(?:\.\d+)?(?:ms|[smhd]))+$/.test(spelling)) return undefined;
  const parts = [...spelling.matchAll(/([\d.]+)(ms|[smhd])/g)];
  return parts.reduce((sum, [, amount, unit = 's']) => sum + Number(amount) * (SECONDS_PER_UNIT[unit] ?? 1), 0);
}

/** Four octal digits. The written digits count, so `644` and `0644` are the same. */
export function mode(description: string): OptionalField<string> {
  return valueField(description, { type: ['string', 'integer'] }, (value: Value) => {
    const digits = /^(?:0o|0)?([0-7]{3,4})$/.exec(scalarText(value) ?? '')?.[1];
    if (digits === undefined) throw expected('a mode of three or four octal digits, such as 0644', value);
    return digits.padStart(4, '0');
  });
}
