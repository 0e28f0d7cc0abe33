import { printable } from '../../printable.ts';
import type { Prompt } from '../../prompt.ts';
import { memo } from '../basics/memo.ts';

export const triesAtMost = 3;

/** One login's way through the answers to a question. */
export interface Answers {
  /** Each call after the first means that the answer before was wrong. Undefined when there are no more. */
  next(): Promise<string | undefined>;
  /** Makes other logins start with the answer that was given last. */
  accepted(): void;
}

/** What the person at the terminal is asked, once for all hosts. */
export interface Questions {
  trusts(host: string, describedKey: string): Promise<boolean>;
  passphrases(keyFile: string): Answers;
  /** Logins with the same `account` share their answers. */
  passwords(account: string, login: string): Answers;
  /** For what cannot be used twice, such as a one-time code. */
  ask(question: string, hidden: boolean): Promise<string | undefined>;
}

export function createQuestions(prompt: Prompt | undefined): Questions {
  const ask: Questions['ask'] = async (question, hidden) => prompt?.(`${printable(question)} `, { hidden });
  const confirm = memo(async (question) => /^y(es)?$/i.test((await ask(question, false))?.trim() ?? ''));
  const shared = memo(() => ({ given: [] as Promise<string | undefined>[], proven: undefined as number | undefined }));

  function answers(topic: string, question: string): Answers {
    const state = shared(topic);
    const tried: number[] = [];
    return {
      async next(): Promise<string | undefined> {
        // The one that has worked elsewhere, then the newest, and only then a new one.
        const earlier = [state.proven, state.given.length - 1].find(
          (at) => at !== undefined && at >= 0 && !tried.includes(at),
        );
        if (earlier === undefined && state.given.length >= triesAtMost) return undefined;
        const again = tried.length > 0 ? 'That was not accepted. ' : '';
        const at = earlier ?? state.given.push(ask(again + question, true)) - 1;
        tried.push(at);
        return (await state.given[at]) || undefined;
      },
      accepted: () => void (state.proven ??= tried.at(-1)),
    };
  }

  return {
    ask,
    trusts: (host, key) => confirm(`The host key of ${host} is unknown: ${key}. Trust it? (yes/no)`),
    passphrases: (keyFile) => answers(`key ${keyFile}`, `Passphrase for ${keyFile}:`),
    passwords: (account, login) => answers(`password ${account}`, `SSH password for ${login}:`),
  };
}
