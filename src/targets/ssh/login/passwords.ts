import { loginName, type SshSettings } from '../config/settings.ts';
import type { Answers, Questions } from './questions.ts';

export interface Passwords extends Answers {
  /** Where they come from, in words. */
  readonly source: string;
}

export const noPasswordAdvice = 'no password was given (set URK_SSH_PASSWORD, or run urk in a terminal)';

/** The passwords for one login: the destination's, else the environment's, else those that are typed. */
export function passwordsFor(
  settings: SshSettings,
  questions: Questions,
  login: { password?: string; isJump: boolean },
): Passwords {
  const known = login.password ?? (process.env.URK_SSH_PASSWORD || undefined);
  if (known !== undefined) {
    const left = [known];
    const source = login.password === undefined ? 'the password in URK_SSH_PASSWORD' : "the host's password";
    return { source, next: async () => left.pop(), accepted: () => {} };
  }
  // What is typed for a jump host is not sent to the hosts behind it.
  const typed = questions.passwords(login.isJump ? loginName(settings) : settings.user, loginName(settings));
  let left = settings.isOn('batchmode') ? 0 : settings.passwordPrompts;
  return { ...typed, source: 'the typed password', next: async () => (left-- > 0 ? typed.next() : undefined) };
}

/** Not a one-time code, and not one of the questions that change a password. */
export function asksForPassword(question: string): boolean {
  return /passwor[dt]/i.test(question) && !/one.time|otp|oath|token|\b(new|current|old) /i.test(question);
}
