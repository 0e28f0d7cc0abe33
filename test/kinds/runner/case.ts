/** Scripts, and what each must print, trimmed. */
export type Expectations = Record<string, string>;

/**
 * `DIR` in steps, scripts and expectations stands for an empty folder that is the case's own. Scripts run there, as
 * root and under `set -e`.
 */
export interface Common {
  name: string;
  /** The task's steps, as YAML in which the indentation of the first line is ignored. */
  steps: string;
  /** Files beside the playbook. One that starts with `#!` is executable, and `-> target` is a link. */
  files?: Record<string, string | Uint8Array>;
  /** Prepares the host. */
  before?: string;
  /** Leaves the case out where the host has only BusyBox. */
  debian?: true;
}

export interface Case extends Common {
  /** How the host must be after the apply, and again after the repair. */
  state?: Expectations;
  /** Set if the host is right from the start, or the steps are queries. */
  unchanged?: true;
  /** What the plan's diffs must hold. */
  diff?: string;
  /** What the steps' output and messages must hold in the first apply. */
  prints?: string;
  /** What the warnings of the first apply must hold; false if there must be none. */
  warns?: string | false;
  /** Causes drift, for `check` to report and an apply to repair. */
  tamper?: string;
  /** What the reasons that `check` gives must hold. */
  drift?: string;
  /** How the host must be after the repair, where that is not `state`. */
  repaired?: Expectations;
  /** Steps that remove it again, and how the host must be then. */
  absent?: string;
  gone?: Expectations;
}

/** A playbook that must fail. */
export interface Refusal extends Common {
  /** What the output must hold. */
  error: string;
  /** 1 by default; 2 for a spec that is refused before connecting. */
  exitCode?: number;
  /** How the host must be afterwards. */
  state?: Expectations;
}
