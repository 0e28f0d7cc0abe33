import type { HostStatus, HostSummary, Mode, StepStatus } from '../model/events.ts';
import type { Host, Outcome } from '../execute/host.ts';
import { noCounts } from '../execute/play/counts.ts';
import { SpecError, type Problem } from '../model/problem.ts';
import type { Secrets } from '../spec/secrets.ts';
import { HostError } from '../targets/target.ts';
import { UnreachableError, type Fleet } from './fleet.ts';
import type { Member } from './member.ts';

export interface RunResult {
  readonly exitCode: number;
  readonly hosts: readonly HostSummary[];
  /** Errors in the spec that showed only with a host's facts. */
  readonly problems: readonly Problem[];
  readonly secrets: Secrets;
}

const ENDINGS = { failed: 'failed', lost: 'unreachable', interrupted: 'interrupted' } as const;

/** One host's way through a run, from its first connection to its summary. */
export class Progress {
  readonly counts: Record<StepStatus, number> = noCounts();
  readonly problems: Problem[] = [];
  findings = 0;
  invalid = false;
  /** Set once the host is out of the run. */
  fate?: HostStatus;
  summary?: HostSummary;
  private error?: string;
  private since?: number;
  private open?: { readonly host: Host; readonly sudo: boolean };

  constructor(
    private readonly fleet: Fleet,
    readonly member: Member,
  ) {}

  /** The connection stays open from play to play. */
  async host(sudo: boolean): Promise<Host> {
    if (this.since === undefined) this.fleet.publish({ type: 'host_start', host: this.member.label });
    this.since ??= performance.now();
    if (this.open?.sudo === sudo) return this.open.host;
    await this.disconnect();
    this.open = { host: await this.fleet.open(this.member, sudo), sudo };
    this.member.view.facts = this.open.host.facts;
    return this.open.host;
  }

  /** Does some of the host's work, and takes the host out of the run if that fails. */
  async attempt(work: () => Promise<Outcome | undefined>): Promise<void> {
    try {
      const outcome = await work();
      if (outcome) this.add(outcome);
    } catch (error) {
      if (!(error instanceof HostError || error instanceof SpecError)) throw error;
      this.error = error.message;
      this.fate = error instanceof UnreachableError ? 'unreachable' : 'failed';
      if (error instanceof SpecError) this.problems.push(...error.problems);
      else if (this.fleet.options.stop?.aborted) {
        this.fate = 'interrupted';
        // A login or a question that was broken off fails with advice that does not apply.
        if (!this.open) this.error = undefined;
      }
    }
    if (this.fate) await this.finish();
  }

  async finish(): Promise<HostSummary> {
    await this.disconnect();
    if (this.summary) return this.summary;
    this.summary = {
      host: this.member.label,
      status: this.fate ?? this.status(),
      counts: this.counts,
      duration_ms: this.since === undefined ? 0 : Math.round(performance.now() - this.since),
      error: this.error && this.fleet.secrets.mask(this.error),
    };
    this.fleet.publish({ type: 'host_end', ...this.summary });
    return this.summary;
  }

  async disconnect(): Promise<void> {
    const { open } = this;
    this.open = undefined;
    await open?.host.close();
  }

  private add({ ending, counts, findings, invalid, error }: Outcome): void {
    for (const status of Object.keys(counts) as StepStatus[]) this.counts[status] += counts[status];
    this.findings += findings;
    this.invalid ||= invalid;
    this.error = error;
    if (ending !== 'finished') this.fate = ENDINGS[ending];
  }

  private status(): HostStatus {
    const { failed, pending, changed, adopted } = this.counts;
    if (failed > 0) return 'failed';
    if (pending > 0) return 'pending';
    return changed + adopted > 0 ? 'changed' : 'ok';
  }
}

/** Publishes the start and the end of a run around `work`. */
export async function reportRun(
  fleet: Fleet,
  start: { readonly mode: Mode; readonly spec?: string },
  all: readonly Progress[],
  work: () => Promise<void>,
): Promise<RunResult> {
  const since = performance.now();
  fleet.publish({ type: 'run_start', ...start, hosts: all.map(({ member }) => member.label) });
  try {
    await work();
  } finally {
    await Promise.all(all.map((progress) => progress.disconnect()));
  }
  const hosts = await Promise.all(all.map((progress) => progress.finish()));
  const exitCode = exitCodeOf(fleet, start.mode, all);
  fleet.publish({ type: 'run_end', hosts, duration_ms: Math.round(performance.now() - since), exit_code: exitCode });
  return { exitCode, hosts, problems: all.flatMap(({ problems }) => problems), secrets: fleet.secrets };
}

function exitCodeOf({ options }: Fleet, mode: Mode, all: readonly Progress[]): number {
  if (options.stop?.aborted) return 130;
  if (all.some(({ invalid, problems }) => invalid || problems.length > 0)) return 2;
  if (all.some(({ fate }) => fate !== undefined)) return 1;
  return mode === 'check' && all.some(({ findings }) => findings > 0) ? 3 : 0;
}
