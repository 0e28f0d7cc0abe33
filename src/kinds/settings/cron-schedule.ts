import { expected } from '../fields/field.ts';
import { FieldError } from '../fields/kind.ts';

interface Column {
  readonly name: string;
  readonly first: number;
  readonly last: number;
  readonly words?: readonly string[];
}

const SHORTHANDS = ['@reboot', '@yearly', '@annually', '@monthly', '@weekly', '@daily', '@midnight', '@hourly'];
const COLUMNS: readonly Column[] = [
  { name: 'minute', first: 0, last: 59 },
  { name: 'hour', first: 0, last: 23 },
  { name: 'day of the month', first: 1, last: 31 },
  { name: 'month', first: 1, last: 12, words: 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ') },
  { name: 'day of the week', first: 0, last: 7, words: 'sun mon tue wed thu fri sat'.split(' ') },
];

/** With single spaces. BusyBox's crontab takes any text, and its cron then skips the line in silence. */
export function parseSchedule(written: string): string {
  const parts = written.trim().toLowerCase().split(/\s+/);
  const schedule = parts.join(' ');
  if (SHORTHANDS.includes(schedule)) return schedule;
  if (parts.length !== COLUMNS.length) {
    throw expected(`five fields such as "30 2 * * 1-5", or one of ${SHORTHANDS.join(', ')}`, written);
  }
  for (const [index, column] of COLUMNS.entries()) {
    const wrong = parts[index]?.split(',').find((range) => !isRange(range, column));
    if (wrong !== undefined) {
      throw new FieldError(
        `"${wrong}" is not a ${column.name}: expected ${column.first} to ${column.last}, * or a range`,
      );
    }
  }
  return schedule;
}

function isRange(range: string, { first, last, words = [] }: Column): boolean {
  const match = /^(?:(\w+)|(?:\*|(\w+)-(\w+))(?:\/0*[1-9]\d*)?)$/.exec(range);
  if (!match) return false;
  const numbers = [match[1], match[2], match[3]]
    .filter((bound) => bound !== undefined)
    .map((bound) => (words.includes(bound) ? words.indexOf(bound) + first : /^\d+$/.test(bound) ? Number(bound) : NaN));
  const [from = first, to = last] = numbers;
  return first <= from && to <= last && from <= to;
}
