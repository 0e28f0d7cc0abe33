import type { HostStatus, HostSummary, Mode, StepStatus } from '../model/events.ts';
import { noCounts } from '../execute/counts.ts';
import type { CompiledPlay } from '../compile/play.ts';
import type { Change, Host, Outcome } from '../execute/host.ts';
import { SpecError, type Problem } from '../model/problem.ts';
import type { Secrets } from '../spec/secrets.ts';
import { HostError } from '../targets/target.ts';
import { ConnectError, type Fleet } from './fleet.ts';
import type { FleetHost } from './fleet-host.ts';

export interface FleetResult {
  readonly exitCode: number;
  readonly hosts: readonly HostSummary[];
  /** Errors in the spec that showed only with a host's facts. */
  readonly problems: readonly Problem[];
  readonly secrets: Secrets;
}

const ENDINGS = { failed: 'failed', lost: 'unreachable', interrupted: 'interrupted' } as const;

/** One host's way through a run, from its first connection to its summary. */
export class HostRun {
  readonly counts: Record<StepStatus, number> = noCounts();
  readonly problems: Problem[] = [];
  /** The plays that it has run, and what they changed. Kept only while another is to come. */
  readonly earlier: { readonly plays: CompiledPlay[]; readonly changes: Change[] } = { plays: [], changes: [] };
  findings = 0;
  invalid = false;
  /** Set once the host is out of the run. */
  droppedAs?: HostStatus;
  summary?: HostSummary;
  private error?: string;
  private since?: number;
  private current?: { readonly opened: Host; readonly sudo: boolean };

  constructor(
    private readonly fleet: Fleet,
    readonly host: FleetHost,
  ) {}

  /** The connection stays open from play to play. */
  async connect(sudo: boolean): Promise<Host> {
    if (this.since === undefined) this.fleet.publish({ type: 'host_start', host: this.host.label });
    this.since ??= performance.now();
    if (this.current?.sudo === sudo) return this.current.opened;
    await this.disconnect();
    this.current = { opened: await this.fleet.open(this.host, sudo), sudo };
    this.host.view.facts = this.current.opened.facts;
    return this.current.opened;
  }

  /** Does some of the host's work, and takes the host out of the run if that fails. */
  async attempt(work: () => Promise<Outcome | undefined>): Promise<void> {
    try {
      const outcome = await work();
      if (outcome) this.add(outcome);
    } catch (error) {
      if (!(error instanceof HostError || error instanceof SpecError)) throw error;
      this.error = error.message;
      this.droppedAs = error instanceof ConnectError ? 'unreachable' : 'failed';
      if (error instanceof SpecError) this.problems.push(...error.problems);
      else if (this.fleet.options.stop?.aborted) {
        this.droppedAs = 'interrupted';
        // A login or a question that was broken off fails with advice that does not apply.
        if (!this.current) this.error = undefined;
      }
    }
    if (this.droppedAs) await this.finish();
  }

  async finish(): Promise<HostSummary> {
    await this.disconnect();
    if (this.summary) return this.summary;
    this.earlier.plays.length = this.earlier.changes.length = 0;
    this.summary = {
      host: this.host.label,
      status: this.droppedAs ?? this.status(),
      counts: this.counts,
      duration_ms: this.since === undefined ? 0 : Math.round(performance.now() - this.since),
      error: this.error && this.fleet.secrets.mask(this.error),
    };
    this.fleet.publish({ type: 'host_end', ...this.summary });
    return this.summary;
  }

  async disconnect(): Promise<void> {
    const { current } = this;
    this.current = undefined;
    await current?.opened.close();
  }

  private add({ ending, counts, findings, invalid, error }: Outcome): void {
    for (const status of Object.keys(counts) as StepStatus[]) this.counts[status] += counts[status];
    this.findings += findings;
    this.invalid ||= invalid;
    this.error = error;
    if (ending !== 'finished') this.droppedAs = ENDINGS[ending];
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
  all: readonly HostRun[],
  work: () => Promise<void>,
): Promise<FleetResult> {
  const since = performance.now();
  fleet.publish({ type: 'run_start', ...start, hosts: all.map(({ host }) => host.label) });
  try {
    await work();
  } finally {
    await Promise.all(all.map((hostRun) => hostRun.disconnect()));
  }
  const hosts = await Promise.all(all.map((hostRun) => hostRun.finish()));
  const exitCode = exitCodeOf(fleet, start.mode, all);
  fleet.publish({ type: 'run_end', hosts, duration_ms: Math.round(performance.now() - since), exit_code: exitCode });
  return { exitCode, hosts, problems: all.flatMap(({ problems }) => problems), secrets: fleet.secrets };
}

function exitCodeOf({ options }: Fleet, mode: Mode, all: readonly HostRun[]): number {
  if (options.stop?.aborted) return 130;
  if (all.some(({ invalid, problems }) => invalid || problems.length > 0)) return 2;
  if (all.some(({ droppedAs }) => droppedAs !== undefined)) return 1;
  return mode === 'check' && all.some(({ findings }) => findings > 0) ? 3 : 0;
}
