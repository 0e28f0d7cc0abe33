import type { Facts } from '../model/facts.ts';
import type { AbsentTask, Task } from '../model/task.ts';
import type { Secrets } from '../spec/secrets.ts';
import type { Publish, StepStatus } from '../model/events.ts';

export interface HostOptions {
  /** The name in events. */
  readonly name: string;
  /** Become root, unless the login is root already. */
  readonly sudo: boolean;
  /** Called only when sudo asks for a password. */
  readonly sudoPassword?: () => Promise<string | undefined>;
  readonly stateDir?: string;
  /** How long to wait for another run's lock. */
  readonly lockWaitSeconds?: number;
  /** After this long without a word from the other end, both ends take the link for dead. */
  readonly silenceSeconds?: number;
  readonly secrets: Secrets;
  readonly publish: Publish;
  /** Lets the running step finish, and starts no other. */
  readonly stop?: AbortSignal;
  /** Ends the running step too. */
  readonly kill?: AbortSignal;
}

/** Whose run it is. */
export interface Origin {
  /** From `urk.config.yml`, or else the name of the playbook's folder. */
  readonly project: string;
  /** The project has a name of its own. */
  readonly explicit: boolean;
  /** The playbook's base name. */
  readonly playbook: string;
}

/** What a step changed, or would change: its task, and what it declares. */
export interface Change {
  readonly task: string;
  readonly claims: readonly { readonly identity: string; readonly tree?: boolean }[];
}

export interface HostRunOptions {
  /** `run` is an apply with no cache and no lock. */
  readonly mode: 'apply' | 'plan' | 'check' | 'adopt' | 'run';
  /** The tasks to run; all by default. The others still learn of changes that they watch, and lend their results. */
  readonly selected?: (task: Task) => boolean;
  readonly takeOver?: boolean;
  readonly origin?: Origin;
  /** The tasks of this play that a `when` skips. */
  readonly skipped?: readonly AbsentTask[];
  /** The tasks of this host's other plays, skipped ones too. */
  readonly otherPlays?: readonly AbsentTask[];
  /** What this host's earlier plays changed. */
  readonly earlierChanges?: readonly Change[];
  /** An apply shows the diffs of what it changes. */
  readonly diff?: boolean;
  /** Where a step's `delegate` leads, found without connecting. Undefined for the controller itself. */
  readonly delegateAddress?: (name: string) => Promise<string | undefined>;
  /** No other play follows on this host, so the lock can go as soon as this one ends. */
  readonly last?: boolean;
  /** Another play follows, on any host, and may read the results of tasks that are not selected. */
  readonly followed?: boolean;
  /** A dry run has found work on other hosts, which queries here may depend on. */
  readonly pendingElsewhere?: boolean;
  /** The host that a step's `delegate` names. Its owner opens it once and closes it; uses of it are queued here. */
  readonly delegate?: (name: string, as: string | undefined) => Promise<Host>;
}

export interface Outcome {
  /** In `check`, failed assertions count as `failed` steps, yet the run is `finished`. */
  readonly ending: 'finished' | 'failed' | 'lost' | 'interrupted';
  readonly counts: Readonly<Record<StepStatus, number>>;
  /** Pending steps other than those with `rerun: always`, and failed assertions. */
  readonly findings: number;
  /** A step turned out to be invalid once its results were known. */
  readonly invalid: boolean;
  readonly changes?: readonly Change[];
  /** The step that failed has proved that it changed nothing. */
  readonly untouched?: boolean;
  readonly error?: string;
}

export interface CachedStep {
  readonly hash: string;
  readonly state: 'done' | 'failed' | 'interrupted';
  readonly kind: string;
  readonly label: string;
  /** ISO 8601: when the run that wrote it began. */
  readonly time: string;
  /** No run removes it. */
  readonly once?: boolean;
  /** It is once-only, and its task had no such step when it last finished. */
  readonly gone?: boolean;
  /** Of a once-only step: the playbook that last had it, as `PROJECT/PLAYBOOK`. */
  readonly origin?: string;
}

export interface CachedTask {
  readonly name: string;
  readonly source: string;
  /** The playbook that last finished it, as `PROJECT/PLAYBOOK`. */
  readonly origin?: string;
  readonly steps: readonly CachedStep[];
  /** Why it will run at the next apply, if another task's change left it so. */
  readonly pending?: string;
}

/** A name covers the task and those nested under it. A name that covers nothing is a `HostError`. */
export interface Cache {
  list(names?: readonly string[]): Promise<readonly CachedTask[]>;
  /** What the task's steps printed when they last ran. */
  log(names?: readonly string[]): Promise<readonly { readonly task: string; readonly text: string }[]>;
  /** Returns the tasks that it forgot. */
  clear(names: readonly string[] | 'all'): Promise<readonly string[]>;
  move(from: string, to: string): Promise<readonly { readonly from: string; readonly to: string }[]>;
}

/** One host with its runner started. Methods reject with a `HostError`, but `run` reports in its outcome. */
export interface Host {
  readonly facts: Facts;
  readonly cache: Cache;
  /** May be called once for each play. The lock is taken by the first that needs it, and held until `close`. */
  run(tasks: readonly Task[], options: HostRunOptions): Promise<Outcome>;
  /** Runs or, in a plan, judges one step for another host, with no cache and no lock. Calls are queued. */
  runFor(task: Task, mode: 'run' | 'plan', publish: Publish): Promise<Outcome>;
  /** Gathers the facts again, as earlier plays may have changed them. */
  refreshFacts(): Promise<Facts>;
  /** Frees the lock and closes the connection that `openHost` made. Never rejects. */
  close(): Promise<void>;
}
