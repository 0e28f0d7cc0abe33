import type { KeyOptions } from './content.ts';

const TRIES = 3;

/** `attempt` gives undefined for a wrong password. */
type Unlock = <T>(
  name: string,
  question: string,
  attempt: (password: string) => Promise<T | undefined>,
) => Promise<T | undefined>;

/**
 * Passwords that a person types. One that worked joins `good`, and is tried on everything else before asking again, and a `name` that
 * got no good answer is not asked for again. Files that are read at once take turns, so they share one question.
 */
export function typedPasswords({ prompt }: KeyOptions, good: string[] = []): Unlock {
  const givenUp = new Set<string>();
  let queue: Promise<unknown> = Promise.resolve();

  const unlock: Unlock = async (name, question, attempt) => {
    for (const password of good) {
      const opened = await attempt(password);
      if (opened !== undefined) return opened;
    }
    for (let tries = 0; prompt && tries < TRIES && !givenUp.has(name); tries++) {
      const password = await prompt(tries === 0 ? question : `That is not it. ${question}`, { hidden: true });
      if (!password) break;
      const opened = await attempt(password);
      if (opened === undefined) continue;
      good.push(password);
      return opened;
    }
    givenUp.add(name);
    return undefined;
  };

  return (name, question, attempt) => {
    const turn = queue.then(() => unlock(name, question, attempt));
    queue = turn.catch(() => undefined);
    return turn;
  };
}
