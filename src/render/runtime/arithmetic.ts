import { isList, isTuple, kindOf, own, tuple, type Datum, type List } from './datum.ts';
import { fail } from './error.ts';
import { percentFormat } from './format.ts';
import { allowItems } from './limits.ts';
import { float, integer, isFloat, isNumeric, numberOf, wholeOf } from './numbers.ts';
import { joined, repeated, textOf } from './print.ts';

export type Operator = '+' | '-' | '*' | '/' | '//' | '%' | '**' | '~';

/** Python's operators, on defined operands. */
export function operate(operator: Operator, left: Datum, right: Datum): Datum {
  if (operator === '~') return joined([textOf(left), textOf(right)], '');
  if (isNumeric(left) && isNumeric(right)) {
    const result = calculate(operator, numberOf(left), numberOf(right));
    const fraction = operator === '/' || (operator === '**' && numberOf(right) < 0);
    return fraction || isFloat(left) || isFloat(right) ? float(result) : integer(result);
  }
  if (operator === '%' && typeof left === 'string') return percentFormat(left, right);
  if (operator === '+' && typeof left === 'string' && typeof right === 'string') return joined([left, right], '');
  if (operator === '+' && isList(left) && isList(right)) {
    allowItems(left.length + right.length);
    return like(left, [...left, ...right]);
  }
  const [many, times] = isNumeric(left) ? [right, left] : [left, right];
  if (operator === '*' && isNumeric(times) && !isFloat(times)) {
    if (typeof many === 'string') return repeated(many, wholeOf(times));
    if (isList(many)) {
      const length = many.length * wholeOf(times);
      allowItems(length);
      return like(
        many,
        Array.from({ length }, (_, index) => many[index % many.length] ?? null),
      );
    }
  }
  const hint = typeof left === 'string' || typeof right === 'string';
  return fail(
    `"${operator}" does not work on ${kindOf(left)} and ${kindOf(right)}`,
    hint ? 'Join text with ~, or make a number of it with | int.' : undefined,
  );
}

function like(model: List, items: List): List {
  return isTuple(model) ? tuple(items) : own(items);
}

function calculate(operator: Exclude<Operator, '~'>, left: number, right: number): number {
  if (operator === '+') return left + right;
  if (operator === '-') return left - right;
  if (operator === '*') return left * right;
  if (operator === '**') return left ** right;
  if (right === 0) fail('division by zero');
  if (operator === '/') return left / right;
  // The remainder takes the sign of the divisor.
  const rest = left % right;
  const remainder = rest === 0 ? zeroLike(right) : rest < 0 === right < 0 ? rest : rest + right;
  return operator === '%' ? remainder : Math.round((left - remainder) / right) || zeroLike(left / right);
}

function zeroLike(signed: number): number {
  return signed < 0 || Object.is(signed, -0) ? -0 : 0;
}
