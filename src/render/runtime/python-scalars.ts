import { Spelled } from '../../spec/value.ts';

const OCTAL = /^[-+]?0[0-7]+$/;
const WHOLE = /^[-+]?(?:0|[1-9]\d*|0x[\da-fA-F]+)$/;
const FRACTION = /^(?:[-+]?\d+\.\d*|\.\d+)(?:[eE][-+]\d+)?$/;

/** What Ansible's YAML 1.1 reads for a spelling. An octal number keeps it, so that it can still be a file's mode. */
export function pythonScalar(spelled: Spelled): boolean | number | string | Spelled {
  const { value, text } = spelled;
  if (typeof value === 'boolean') return value;
  if (OCTAL.test(text)) return new Spelled(parseInt(text, 8), text);
  if (WHOLE.test(text)) return Number.isSafeInteger(value) ? value : spelled;
  if (text === floatText(value)) return spelled;
  return FRACTION.test(text) ? new Spelled(value, floatText(value)) : text;
}

export function isOctal({ text }: Spelled): boolean {
  return OCTAL.test(text);
}

/** As Python prints a float. */
export function floatText(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e16)) return value.toExponential().replace(/e([+-])(\d)$/, 'e$10$2');
  return Object.is(value, -0) ? '-0.0' : Number.isInteger(value) ? `${value}.0` : String(value);
}
