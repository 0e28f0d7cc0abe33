/** Whether this is `npm test -- --all`. */
export const runsAll = process.env.URK_TEST_ALL === 'true';

/** Further settings for the same cases, which take too long for plain `npm test`. */
export function slow<T>(...settings: T[]): T[] {
  return runsAll ? settings : [];
}
