import type { HostSummary, Mode, RunEvent, Subscriber } from '../model/events.ts';
import { Clip } from './clip.ts';
import { outputLines } from './safe-text.ts';
import { hasFailed, type StepEndEvent } from './details.ts';

/** `output` is safe text, of every step and not only of a failed one. */
export type StepRecord = StepEndEvent & { readonly output: string };

export interface HostRecord extends HostSummary {
  readonly steps: readonly StepRecord[];
  /** In milliseconds since 1970; missing for a host that was never touched. */
  readonly startedAt?: number;
}

export interface RunRecord {
  readonly mode: Mode;
  readonly spec?: string;
  readonly startedAt: number;
  readonly durationMs: number;
  readonly exitCode: number;
  readonly hosts: readonly HostRecord[];
  readonly notices: readonly Extract<RunEvent, { type: 'notice' }>[];
}

/** Once a run's logs and diffs pass this many characters, each further one is cut short. */
const BUDGET = 16 * 1024 * 1024;

/** Collects a whole run, for the reports that are one document. */
export function recordRun(finish: (record: RunRecord) => void): Subscriber {
  const steps = new Map<string, StepRecord[]>();
  const starts = new Map<string, number>();
  const outputs = new Map<string, Clip>();
  const notices: RunRecord['notices'][number][] = [];
  let start: Extract<RunEvent, { type: 'run_start' }> | undefined;
  let spent = 0;
  const newClip = (): Clip => (spent < BUDGET ? new Clip(16_384, 49_152) : new Clip(128, 384));

  const endStep = (end: StepEndEvent): void => {
    const key = `${end.step.id} ${end.host}`;
    const streamed = outputs.get(key)?.text();
    outputs.delete(key);
    const raw = spent >= BUDGET && hasFailed(end) ? (end.output ?? streamed) : (streamed ?? end.output);
    const output = outputLines(raw ?? '').join('\n');
    const diff = end.diff === undefined ? undefined : newClip().add(end.diff).text();
    spent += output.length + (diff?.length ?? 0);
    if (!steps.has(end.host)) steps.set(end.host, []);
    steps.get(end.host)?.push({ ...end, output, diff });
  };

  return (event: RunEvent): void => {
    if (event.type === 'run_start') start = event;
    else if (event.type === 'host_start' && !starts.has(event.host)) starts.set(event.host, Date.parse(event.time));
    else if (event.type === 'notice') notices.push(event);
    else if (event.type === 'step_end') endStep(event);
    else if (event.type === 'output') {
      const key = `${event.step.id} ${event.host}`;
      outputs.set(key, (outputs.get(key) ?? newClip()).add(event.text));
    } else if (event.type === 'run_end' && start) {
      finish({
        mode: start.mode,
        spec: start.spec,
        startedAt: Date.parse(start.time),
        durationMs: event.duration_ms,
        exitCode: event.exit_code,
        hosts: event.hosts.map((host) => ({
          ...host,
          steps: steps.get(host.host) ?? [],
          startedAt: starts.get(host.host),
        })),
        notices,
      });
    }
  };
}
