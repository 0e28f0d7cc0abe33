import { parseDuration } from '../../kinds/fields/scalars.ts';
import { didYouMean } from '../../spec/suggest.ts';
import type { Argument, Collected, Option } from './route.ts';
import { usageError } from './usage-error.ts';

type Extras = Pick<Option, 'short' | 'complete' | 'group' | 'newer'>;
type ArgumentExtras = Pick<Argument, 'complete' | 'choices' | 'isCommand'>;
/** The longest that a timer can wait. */
const LONGEST_SECONDS = 24 * 86_400;

export function flag(name: string, description: string, extras?: Extras): Option<boolean> {
  return { name, description, form: 'flag', ...extras, read: (given) => given === true };
}

/** `--NAME` or `--no-NAME`; undefined if neither is given. */
export function toggle(name: string, description: string, extras?: Extras): Option<boolean | undefined> {
  return { name, description, form: 'toggle', ...extras, read: (given) => (given === undefined ? given : !!given) };
}

export function count(name: string, description: string, extras?: Extras): Option<number> {
  return { name, description, form: 'count', ...extras, read: (given) => Number(given ?? 0) };
}

/** The last one given wins. */
export function text(
  name: string,
  placeholder: string,
  description: string,
  extras?: Extras,
): Option<string | undefined> {
  return { name, placeholder, description, form: 'value', ...extras, read: (given) => texts(name, given).at(-1) };
}

/** Repeatable. */
export function list(name: string, placeholder: string, description: string, extras?: Extras): Option<string[]> {
  return { name, placeholder, description, form: 'list', ...extras, read: (given) => texts(name, given) };
}

/** Repeatable, and each value may hold several names with commas between them. */
export function commaList(name: string, placeholder: string, description: string, extras?: Extras): Option<string[]> {
  const split = (given: Collected): string[] =>
    texts(name, given).flatMap((value) => value.split(',').map((item) => item.trim()));
  return { ...list(name, placeholder, description, extras), read: (given) => texts(name, split(given)) };
}

/** The first choice is the default. */
export function choice<const T extends string>(
  name: string,
  placeholder: string,
  description: string,
  choices: readonly [T, ...T[]],
  extras?: Extras,
): Option<T> {
  const read = (given: Collected): T => oneOf(`--${name}`, texts(name, given).at(-1) ?? choices[0], choices);
  return { name, placeholder, description, choices, form: 'value', ...extras, read };
}

/** `convert` returns undefined for a value that is not `expected`. */
export function typed<T>(
  option: Option<string | undefined>,
  expected: string,
  convert: (value: string) => T | undefined,
): Option<T | undefined> {
  const read = (given: Collected): T | undefined => {
    const value = option.read(given);
    if (value === undefined) return undefined;
    const converted = convert(value);
    if (converted === undefined) throw usageError(`--${option.name} expects ${expected}, not "${value}"`);
    return converted;
  };
  return { ...option, read };
}

export function positiveInteger(name: string, description: string, extras?: Extras): Option<number | undefined> {
  return typed(text(name, 'N', description, extras), 'a whole number of at least 1', (value) =>
    /^\d{1,9}$/.test(value) && Number(value) > 0 ? Number(value) : undefined,
  );
}

/** In seconds. */
export function duration(
  name: string,
  description: string,
  extras?: Extras & { readonly allowZero?: boolean },
): Option<number | undefined> {
  const expected = `a duration ${extras?.allowZero ? 'of' : 'above 0 and of'} at most 24d, such as 90s, 5m or 1h30m`;
  return typed(text(name, 'DURATION', description, extras), expected, (value) => {
    const seconds = parseDuration(value) ?? Infinity;
    return seconds <= LONGEST_SECONDS && (seconds > 0 || extras?.allowZero) ? seconds : undefined;
  });
}

export function argument(name: string, description: string, extras?: ArgumentExtras): Argument<string> {
  const read = ([word = '']: readonly string[]): string => (extras?.choices ? oneOf(name, word, extras.choices) : word);
  return { name, description, required: true, variadic: false, ...extras, read };
}

export function optionalArgument(
  name: string,
  description: string,
  extras?: ArgumentExtras,
): Argument<string | undefined> {
  return { name, description, required: false, variadic: false, ...extras, read: ([word]) => word };
}

/** Takes all the remaining words, so it comes last. */
export function variadicArgument(
  name: string,
  description: string,
  extras: ArgumentExtras & { readonly required: boolean },
): Argument<readonly string[]> {
  return { name, description, variadic: true, ...extras, read: (words) => words };
}

/** An empty value is refused: `--limit "$UNSET"` must not mean every host. */
function texts(name: string, given: Collected): string[] {
  const values = given === undefined ? [] : [given].flat().map(String);
  if (values.some((value) => value.trim() === '')) throw usageError(`--${name} was given an empty value`);
  return values;
}

function oneOf<T extends string>(name: string, value: string, choices: readonly T[]): T {
  const chosen = choices.find((candidate) => candidate === value);
  if (chosen !== undefined) return chosen;
  throw usageError(`${name} expects one of ${choices.join(', ')}, not "${value}"`, didYouMean(value, choices));
}
