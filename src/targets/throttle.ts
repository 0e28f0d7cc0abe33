export type Throttle = <T>(work: () => Promise<T>) => Promise<T>;

/** Lets `limit` pieces of work run at once, and the others in the order in which they came. */
export function createThrottle(limit: number): Throttle {
  const waiting: (() => void)[] = [];
  let running = 0;
  return async (work) => {
    if (running < limit) running++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else running--;
    }
  };
}
