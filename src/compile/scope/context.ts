import type { Facts } from '../../model/facts.ts';
import type { Problem, SpecError } from '../../model/problem.ts';
import type { Inputs } from '../../spec/input.ts';
import type { Secrets } from '../../spec/secrets.ts';
import type { Value } from '../../spec/value.ts';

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
  /** Takes the warnings that turn up only at a step's turn. */
  readonly warn?: (problem: Problem) => void;
}
