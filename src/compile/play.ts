import type { Place, Problem } from '../model/problem.ts';
import type { AbsentTask, Task } from '../model/task.ts';
import type { Inputs } from '../spec/input.ts';
import type { ParamInfo } from './load/params.ts';
import type { CompileContext, EarlierResult, HostView, PlayOutline } from './scope/context.ts';

export type { CompileContext, EarlierResult, HostView, ParamInfo, PlayOutline };

export interface LoadedPlaybook {
  readonly file: string;
  readonly description?: string;
  /** Of the playbook and all its plays. */
  readonly params: readonly ParamInfo[];
  readonly plays: readonly Play[];
  readonly warnings: readonly Problem[];
  /** Of its specs, and of the Jinja files that it has read. */
  texts(): string[];
  /** The same specs, with every other local file read anew. Throws a `SpecError` as loading does. */
  withFreshFiles(): LoadedPlaybook;
  /** Names the files that have changed since they were read. A step that meets a later change is invalid. */
  freezeFiles(): string[];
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

export interface CompiledPlay {
  /** Before connecting, a task whose very name depends on a fact is missing. */
  readonly tasks: readonly Task[];
  /** What a `when` skips, and loops that are not known yet. */
  readonly skipped: readonly AbsentTask[];
  readonly outline: PlayOutline;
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
