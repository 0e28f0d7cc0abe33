import type { Nature } from './task.ts';

/** These types are the format of `-o json`: fields may be added, never removed or renamed. */
export type Mode = 'apply' | 'plan' | 'check' | 'adopt' | 'run';

export interface StepInfo {
  /** Unique on its host within a run. */
  readonly id: number;
  readonly kind: string;
  readonly nature: Nature;
  readonly label: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly hook?: 'pre' | 'post' | 'on_failure';
  readonly delegate?: string;
}

export interface Reason {
  readonly type:
    | 'new'
    | 'edited'
    | 'drifted'
    | 'after'
    | 'watching'
    | 'notified'
    | 'guard'
    | 'always'
    | 'hook'
    | 'interrupted'
    | 'unfinished'
    | 'depends';
  /** Ready to show: `drifted: mode 0600, wanted 0644`. */
  readonly text: string;
}

/**
 * `ok`: nothing to do, or a query that succeeded. `pending`: a dry run found work, or cannot tell until earlier work
 * is done. `unknown`: the host was lost while the step ran.
 */
export type StepStatus = 'ok' | 'changed' | 'pending' | 'adopted' | 'failed' | 'unknown';
/** `skipped`: a rollout or an interrupt ended before the host was touched. */
export type HostStatus = 'ok' | 'changed' | 'pending' | 'failed' | 'unreachable' | 'interrupted' | 'skipped';

/** What a resource's change does, or would do, to the thing that it manages. */
export type Effect = 'added' | 'changed' | 'removed';

export interface HostSummary {
  readonly host: string;
  readonly status: HostStatus;
  readonly counts: Readonly<Record<StepStatus, number>>;
  readonly duration_ms: number;
  readonly error?: string;
}

interface AtStep {
  readonly host: string;
  readonly task: string;
  readonly step: StepInfo;
}

export type EventBody =
  | { readonly type: 'run_start'; readonly mode: Mode; readonly spec?: string; readonly hosts: readonly string[] }
  | { readonly type: 'play_start'; readonly play: number; readonly name?: string; readonly hosts: readonly string[] }
  | { readonly type: 'host_start'; readonly host: string }
  | { readonly type: 'task_start'; readonly host: string; readonly task: string }
  /** Only for a step that really runs; every step gets a `step_end`. */
  | ({ readonly type: 'step_start'; readonly reason?: Reason } & AtStep)
  /** Secrets are masked. Control characters are still there: a subscriber escapes for its own medium. */
  | ({ readonly type: 'output'; readonly text: string } & AtStep)
  | ({
      readonly type: 'step_end';
      readonly status: StepStatus;
      readonly duration_ms: number;
      readonly reason?: Reason;
      readonly diff?: string;
      readonly effect?: Effect;
      readonly exit_code?: number;
      readonly message?: string;
      /** The end of a failed step's output. */
      readonly output?: string;
    } & AtStep)
  | {
      readonly type: 'notice';
      readonly level: 'info' | 'warning';
      readonly message: string;
      readonly host?: string;
      readonly task?: string;
    }
  | ({ readonly type: 'host_end' } & HostSummary)
  | {
      readonly type: 'run_end';
      readonly hosts: readonly HostSummary[];
      readonly duration_ms: number;
      readonly exit_code: number;
    };

/** `time` is ISO 8601, in UTC. */
export type RunEvent = EventBody & { readonly time: string };
export type Subscriber = (event: RunEvent) => void;
export type Publish = (event: EventBody) => void;
