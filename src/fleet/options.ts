import type { Subscriber } from '../model/events.ts';
import type { Inputs } from '../spec/input.ts';
import type { Prompt } from '../targets/prompt.ts';
import type { Target } from '../targets/target.ts';

/** Which hosts to use and how to reach them. */
export interface FleetOptions {
  /** Replaces the playbook's `hosts`. */
  readonly hosts?: readonly string[];
  readonly inventory?: readonly string[];
  readonly limit?: string;
  /** `index` counts from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
  readonly parallel?: number;
  /** `name=value`. */
  readonly set?: readonly string[];
  /** Values files. */
  readonly values?: readonly string[];
  /** Values that a program gives; they win over the files. */
  readonly inputs?: Inputs;
  readonly vaultPasswordFiles?: readonly string[];
  readonly ageIdentityFiles?: readonly string[];
  readonly sshConfig?: string;
  readonly transport?: 'auto' | 'ssh2' | 'openssh';
  readonly connectTimeoutSeconds?: number;
  /** Replaces the playbook's `sudo`. */
  readonly sudo?: boolean;
  readonly stateDir?: string;
  readonly lockWaitSeconds?: number;
  /** Hosts that a program reaches in its own way, by name. */
  readonly targets?: Readonly<Record<string, Target>>;
  /** Missing where there is nobody to ask. */
  readonly prompt?: Prompt;
  readonly subscribers?: readonly Subscriber[];
  /** Lets running steps finish, and starts no others. */
  readonly stop?: AbortSignal;
  /** Ends running steps too. */
  readonly kill?: AbortSignal;
}

export interface PlaybookOptions extends FleetOptions {
  readonly only?: readonly string[];
  readonly tags?: readonly string[];
  readonly skipTags?: readonly string[];
  readonly takeOver?: boolean;
  /** An apply shows the diffs of what it changes. */
  readonly diff?: boolean;
}
