/**
 * What a step does on a host. The executor knows this shape and no particular kind.
 *
 * Every snippet is POSIX shell. It may call the functions of its libraries, and the helpers that docs/protocol.md lists
 * (`drift`, `fail`, `fail_unchanged`, `receive` and so on). Names that start with `urk_` or `u_` belong to the runner.
 */
export interface Work {
  readonly libraries?: readonly Library[];
  /** Shell variables to fill, in bulk where possible, before `check`, `content.wanted`, `preview` and `action`. */
  readonly observe?: Readonly<Record<string, Observation>>;
  /** Resources only. Only reads, prints nothing, and runs without `-e`. Unless isolated, it must not `exit` or `cd`. */
  readonly check?: string;
  /** False for a resource whose check is not repeated after its action, as it cannot pass or is costly. */
  readonly recheck?: boolean;
  /** Runs in a process of its own under `set -e`, reading from /dev/null, with the step's `env` and `cwd`. */
  readonly action: string;
  /**
   * By default `check` runs in the runner's own shell and `action` in a subshell of it, both in the C locale.
   * What is slow, or holds a user's shell, is isolated: a new `sh` in its own session, with the step's `env` and the
   * host's locale. `as` isolates both, and `timeout` the action.
   */
  readonly isolate?: 'action' | 'all';
  readonly content?: Content;
  readonly preview?: Preview;
  /**
   * Adjacent resources with the same `action` and options act once: the items of those that differ are appended to
   * `action` as words. Such an action gets no observations.
   */
  readonly batchItem?: string;
  /** Takes the action's standard output at the controller. What it throws fails the step. */
  readonly collect?: (output: AsyncIterable<Buffer>, dry: boolean) => Promise<void>;
  /** Queries only. Runs instead of `action` in `plan` and `check`, as `wait` tries just once there. */
  readonly dryAction?: string;
  /** Queries only. Shown to the user when the step succeeds. */
  readonly message?: string;
  /** Queries only. A failure is a finding for `urk check`, even below pending changes. */
  readonly assertion?: boolean;
  /** Commands only. The action takes the host down; the executor waits this long for it to come back, and goes on. */
  readonly rebootSeconds?: number;
}

/** Shell function definitions, sent to a host once. */
export interface Library {
  /** Letters, digits and underscores. */
  readonly name: string;
  readonly source: string;
  readonly needs?: readonly Library[];
}

/** A shell function that takes many keys and prints exactly one line for each, in order, with as few forks as it can. */
export interface Observer {
  readonly function: string;
  readonly library: Library;
}

export interface Observation {
  readonly observer: Observer;
  readonly key: string;
  /** A path without which the line is empty. That spares a single look-up its fork. */
  readonly about?: string;
}

export interface Payload {
  readonly size: number;
  /** Throws, at the latest after its last chunk, if the source is no longer what was hashed. */
  read(): AsyncIterable<Buffer> | Iterable<Buffer>;
}

export interface Content {
  /** A condition that holds exactly when the action will call `receive`. Without it, the action always does. */
  readonly wanted?: string;
  /** Prints what the host has, such as a manifest, for `open`. It runs just before the transfer. */
  readonly request?: string;
  /** An empty request means that the host has nothing, which is also what a bundle assumes. */
  open(request: Buffer): Payload | Promise<Payload>;
}

export interface Preview {
  /** Read-only snippets, run by a plan, or by `apply --diff`, for a resource that differs. */
  readonly reads: readonly string[];
  /** The diff's new side is wholly the spec's, so it holds no secret that only the host knows. */
  readonly wholeText?: boolean;
  /** A unified diff or a few lines, from what each snippet printed. */
  describe(outputs: readonly Buffer[]): string | undefined | Promise<string | undefined>;
}
