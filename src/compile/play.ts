import type { Inputs } from '../spec/input.ts';
import type { Place, Problem, SpecError } from '../model/problem.ts';
import type { Secrets } from '../spec/secrets.ts';
import type { Json, Value } from '../spec/value.ts';
import type { Facts } from '../model/facts.ts';
import type { Task } from '../model/task.ts';

export interface Playbook {
  readonly file: string;
  readonly description?: string;
  /** Of the playbook and all its plays. */
  readonly params: readonly ParamInfo[];
  readonly plays: readonly Play[];
  readonly warnings: readonly Problem[];
}

export interface ParamInfo {
  readonly name: string;
  readonly type?: string;
  readonly description?: string;
  /** As written. */
  readonly default?: string;
  readonly choices?: readonly Json[];
  readonly required: boolean;
  readonly secret: boolean;
  /** Where to get it when neither the inventory nor the command line gives it. `file` is an absolute path. */
  readonly from?: { readonly env?: string; readonly file?: string; readonly command?: string };
  readonly place: Place;
}

export interface Play {
  readonly name?: string;
  readonly place: Place;
  /** These may use parameters, but nothing of a host. */
  settings(inputs: Inputs): PlaySettings;
  /** Throws a `SpecError` with every problem that it finds. */
  compile(context: CompileContext): CompiledPlay;
}

export interface PlaySettings {
  readonly hosts?: readonly string[];
  readonly sudo: boolean;
  /** Batch sizes; the last one repeats. Empty for all hosts at once. */
  readonly serial: readonly Amount[];
  readonly maxFailures?: Amount;
}

export interface Amount {
  readonly value: number;
  readonly percent: boolean;
}

/** A host as templates see it. */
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

export interface CompileContext {
  /** Missing under lint, where the host, and any parameter without a value, is unknown rather than wrong. */
  readonly host?: HostView;
  readonly groups?: ReadonlyMap<string, readonly HostView[]>;
  /** From `--values` and `--set`, merged: they win over the inventory. */
  readonly inputs: Inputs;
  /** From parameters' `from`: the inventory wins over them, and they over defaults. */
  readonly fallbacks?: Inputs;
  readonly secrets: Secrets;
  /** False before connecting, when missing facts and results are only unknown. */
  readonly connected: boolean;
}

export interface CompiledPlay {
  /** Before connecting, a task whose very name depends on a fact is missing. */
  readonly tasks: readonly Task[];
  readonly warnings: readonly Problem[];
  /** Whether anything read a fact of this host or an earlier result; if not, compiling again gives the same. */
  readonly usesFacts: boolean;
  /** Other hosts whose facts were asked for, or may be: they must be reached before the real compile. */
  readonly factsWanted: ReadonlySet<string>;
  /** Hosts whose results were asked for through `groups`. */
  readonly resultsWanted: ReadonlySet<string>;
  /** After the run: what the play's own tasks registered, for later plays. */
  results(): ReadonlyMap<string, EarlierResult>;
}
