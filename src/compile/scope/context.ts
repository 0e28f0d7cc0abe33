import type { Facts } from '../../model/facts.ts';
import type { Place, Problem, SpecError } from '../../model/problem.ts';
import type { Inputs } from '../../spec/input.ts';
import type { Secrets } from '../../spec/secrets.ts';
import type { Value } from '../../spec/value.ts';
import type { Claim } from '../../model/task.ts';
import type { PasswordFiles } from '../../spec/password-files.ts';

/** A host as expressions see it. */
export interface HostView {
  readonly name: string;
  readonly address: string;
  readonly port: number;
  readonly user: string;
  readonly groups: readonly string[];
  /** Inventory values, merged: groups first, then the host. */
  readonly vars: Inputs;
  /** Why its values, and so its address, cannot be decrypted. Reading them fails with this. */
  readonly locked?: SpecError;
  /** Missing until the host has been reached. */
  readonly facts?: Facts;
  /** What earlier plays registered. Missing until they have run. */
  readonly results?: ReadonlyMap<string, EarlierResult>;
}

export interface EarlierResult {
  /** Undefined where a plan withheld it. */
  readonly value: Value | undefined;
  readonly secret: boolean;
}

/** What later plays on the same host need to know of a play. */
export interface PlayOutline extends TaskNames {
  /** False while facts may still change which tasks and identities it has. */
  readonly final: boolean;
  /** The `id` of each once-only step, and each name that `moved_from` takes over. */
  readonly ids: ReadonlyMap<string, Place>;
  readonly formerNames: ReadonlyMap<string, Place>;
  /** What its steps can change. */
  readonly claims: () => readonly Claim[];
  /** Those of them whose change fires a watch: all but the steps with `rerun: always`. */
  readonly watchable: () => readonly Claim[];
  /** The identities of the folders that it purges. */
  readonly purged: () => ReadonlyMap<string, Place>;
  /** Whether a step that is skipped, or whose identity is not known yet, could fire a watch on this identity. */
  mightChange(identity: string): boolean;
}

export interface TaskNames<T = { readonly name: string }> {
  /** The tasks under each name of a task, a loop or a template instance. */
  readonly names: ReadonlyMap<string, readonly T[]>;
  /** Names of what is skipped or not known yet: any name under them may exist on another host. */
  readonly leftOut: ReadonlySet<string>;
}

export interface CompileContext {
  /** Missing under lint, where the host, and any parameter without a value, is unknown rather than wrong. */
  readonly host?: HostView;
  readonly groups?: ReadonlyMap<string, readonly HostView[]>;
  /** From `--values` and `--set`, merged: they win over the inventory. */
  readonly inputs: Inputs;
  /** From parameters' `from`: the inventory wins over them, and they over defaults. */
  readonly fallbacks?: Inputs;
  readonly secrets: Secrets;
  /** Decrypts a local Vault file, or throws a `SpecError`. Missing where no key is read, as under lint. */
  readonly openVault?: (file: string, namedAt: Place) => Buffer;
  /** For the `password` lookup. Missing under lint, where no lookup reaches outside the project. */
  readonly passwords?: PasswordFiles;
  /** False before connecting, when missing facts and results are only unknown. */
  readonly connected: boolean;
  /** Of the plays that this host has before this one, in order. */
  readonly earlierPlays?: readonly PlayOutline[];
  /** Takes the warnings that turn up only at a step's turn. */
  readonly warn?: (problem: Problem) => void;
}
