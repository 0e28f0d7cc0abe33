import type { Place } from './problem.ts';
import type { Work } from './work.ts';

export type Nature = 'command' | 'resource' | 'query';
export type Rerun = 'on_change' | 'on_drift' | 'never' | 'always';

/** One host's tasks arrive at the executor in their final order. */
export interface Task {
  /** Dotted; letters, digits and `_.@+=,:%-` only, not starting with `.` or `-`, at most 200 bytes: a folder's name. */
  readonly name: string;
  /** The base name of the file that defines it. */
  readonly source: string;
  readonly place: Place;
  readonly tags: readonly string[];
  readonly steps: readonly Step[];
  readonly pre: readonly Step[];
  readonly post: readonly Step[];
  readonly onFailure: readonly Step[];
  /** Full task names, with template instances and loops expanded, and identities. */
  readonly watches: { readonly tasks: readonly string[]; readonly identities: readonly string[] };
  /** Why it comes after other tasks. */
  readonly edges: readonly Edge[];
  /** Full names that it had before, likeliest first. */
  readonly movedFrom?: readonly string[];
  /** It runs only when notified. Handlers come last among the tasks. */
  readonly handler?: boolean;
  /** Each loop of a task or a `use` around it: the full name without the item (`web`), and with it (`web.a`). */
  readonly loops?: readonly { readonly name: string; readonly item: string }[];
}

/** A task of the playbook that is not among those of this play. Its name covers all that is nested under it. */
export type AbsentTask = Pick<Task, 'name' | 'watches'>;

export interface Edge {
  readonly after: string;
  readonly type: 'written' | 'result' | 'inferred';
  readonly reason: string;
}

export type Step = Command | Deferred;

/** A step with everything rendered. */
export interface Command {
  readonly type: 'command';
  readonly kind: string;
  readonly nature: Nature;
  /** One line: the step's `name`, or what its kind says. */
  readonly label: string;
  readonly place: Place;
  /** SHA-256 in hex of what the step means. Unique within its task. */
  readonly hash: string;
  readonly rerun: Rerun;
  readonly work: Work;
  readonly claims: readonly Claim[];
  readonly as?: string;
  readonly cwd?: string;
  /** Of the file, the task and the step, merged. */
  readonly env: Readonly<Record<string, string>>;
  readonly timeoutSeconds?: number;
  readonly retries: number;
  readonly delaySeconds: number;
  readonly okExit: readonly number[];
  /** Guards: the step is done if the path exists, or if the shell code exits 0. */
  readonly creates?: string;
  readonly unless?: string;
  /** The host that runs it, as written. */
  readonly delegate?: string;
  /** A secret went into it, so what the host has in its place is not shown. */
  readonly sensitive: boolean;
  /** A secret is in the `env` that its files give to all their steps. */
  readonly secretEnv?: boolean;
  readonly register?: Register;
  /** Keys a once-only step in place of its hash. SHA-256 in hex. */
  readonly id?: string;
  /** What `id` was under the former names of the `use`s above it. */
  readonly formerIds?: readonly string[];
  /** The full names of the handlers that its change makes due. */
  readonly notify?: readonly string[];
  /** The handlers that are due run at this query. */
  readonly flush?: boolean;
  /** Its kind is the user's own. */
  readonly ownKind?: boolean;
  /** What it changes without declaring it, as a resource that is not checked for drift does. */
  readonly touches?: readonly Claim[];
}

/** A step that needs a registered result or, before connecting, a fact. */
export interface Deferred {
  readonly type: 'deferred';
  readonly kind: string;
  /** As far as the known fields tell. */
  readonly nature: Nature;
  readonly label: string;
  readonly place: Place;
  readonly rerun: Rerun;
  /** The identities that are known already. */
  readonly claims: readonly Claim[];
  readonly notify?: readonly string[];
  /** The names of the results that it reads; any, if this is not given. */
  readonly results?: readonly string[];
  /** Present if only whether it runs is not known: the hashes that it has then, unless its task repeats it. */
  readonly foreseenHashes?: () => readonly string[];
  /** Present if the step registers a result: says that the result stays unknown. */
  readonly withhold?: () => void;
  /**
   * Called once, at the step's turn: no command if `when` skips it, several for a loop, and undefined if a result
   * that it needs was withheld. Throws a `SpecError` if the step turns out to be invalid.
   */
  resolve(): readonly Command[] | undefined;
}

export interface Result {
  readonly stdout: string;
  readonly stderr: string;
  readonly exitCode: number;
}

export interface Register {
  readonly name: string;
  readonly secret: boolean;
  /** Takes the output as it was printed; undefined withholds it, as a plan does for a command that would run. */
  accept(result: Result | undefined): void;
}

/** A declaration about one thing on a host. */
export interface Claim {
  /** `shape:name`, such as `path:/etc/motd`. */
  readonly identity: string;
  /** Set by an edit that owns only a part of the thing, such as one line of a file. */
  readonly part?: string;
  /** Two claims to the same identity and part conflict if both give an attribute and differ in it. */
  readonly attributes?: Readonly<Record<string, string | undefined>>;
  /** Attributes that bind every claim to the identity, whatever its part: `{ type: 'file', content: 'edited' }`. */
  readonly whole?: Readonly<Record<string, string | undefined>>;
  /** No step declares it on every run: a purge spares it, and it contradicts nothing. */
  readonly unchecked?: boolean;
  /** The step manages what is under the path, too. */
  readonly tree?: boolean;
  /** For a directory: attributes that bind the `whole` of every path under it. */
  readonly inside?: Readonly<Record<string, string | undefined>>;
}
