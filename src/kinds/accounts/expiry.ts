import { expected } from '../fields/field.ts';

const DAY = 24 * 60 * 60 * 1000;

/** As /etc/shadow counts it: days since 1970, and -1 for never. Programs disagree about day 0. */
export function expiryDay(written: string): number {
  if (written === 'never') return -1;
  const time = /^\d{4}-\d\d-\d\d$/.test(written) ? Date.parse(written) : NaN;
  if (time >= DAY && new Date(time).toISOString().startsWith(written)) return time / DAY;
  throw expected('a day after 1970-01-01 such as 2031-12-31, or "never"', written);
}
