import type { Common, Expectations, Setting } from '../runner/index.ts';

/** Steps on a prepared host, written as a case is: `DIR` is an empty folder of the trial's own. */
export type Trial = Omit<Common, 'name' | 'debian'>;

/** Why a rule does not apply to a kind, in a sentence. */
export type Reason = string;

/** Rule 1: the steps change something, and nothing that they do not name. */
export interface Keeps extends Trial {
  /** Files that the steps rewrite. Each gets an ACL, an extended attribute, a capability and a second name first. */
  rewrites?: string[];
  /** Paths that the steps make in `DIR`, which is setgid. They must get its group. */
  creates?: string[];
  /** Scripts that must print the same before and after. */
  same?: string[];
  /** How the host must be afterwards. */
  state?: Expectations;
}

/** The steps must fail and say so, and leave `DIR`, /etc and what `same` prints as they were. */
export interface Fails extends Trial {
  error: string;
  same?: string[];
}

export interface Row {
  /** The host. Rows that give the same object share one. Debian without an init if not given. */
  setting?: Setting;
  keeps: Keeps | Reason;
  /** Rule 1: a refusal changes nothing, and a cached command below it does not run again, unless it is `unproven`. */
  refuses: (Fails & { unproven?: Reason }) | Reason;
  /** Rule 2: the look fails, which is no answer. These run as `guest` without sudo, unless they say `root`. */
  blind: (Fails & { root?: true })[] | Reason;
  /** Rule 3: the action succeeds without doing its work, as with a `spy` in place of a tool. The step must fail. */
  stubborn: Trial | Reason;
  /** The path `DIR/app/link` is `guest`'s link to root's private folder, which holds a file `f`. */
  guarded: Trial[] | Reason;
}

/** The rows of one family, by kind. */
export type Rows = Record<string, Row>;

/** For a kind to which no rule applies. */
export function exempt(reason: Reason): Row {
  return { keeps: reason, refuses: reason, blind: reason, stubborn: reason, guarded: reason };
}
