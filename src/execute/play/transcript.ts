import { effectOf } from '../../model/effect.ts';
import { request } from '../requests.ts';
import type { Secrets } from '../../spec/secrets.ts';
import type { Publish, Reason, StepInfo, StepStatus } from '../../model/events.ts';
import { printfFormat } from '../program/bytes.ts';
import type { NumberedStep, NumberedTask } from '../program/numbering.ts';
import { noCounts } from '../counts.ts';
import { StepOutput, Tail } from './output.ts';
import { WarningLines } from './warnings.ts';

const KEPT_OF_A_TASK = 65_536;

export interface Ending {
  readonly reason?: Reason;
  readonly diff?: string;
  readonly exitCode?: number;
  readonly message?: string;
}

interface Running {
  readonly since: number;
  readonly reason?: Reason;
  readonly diff?: string;
  readonly output: StepOutput;
  readonly warnings: WarningLines;
}

/** Publishes the events of one play on one host, counts them, and keeps each task's log. */
export class Transcript {
  readonly counts = noCounts();
  /** Several only in a batch, whose output goes to the first. */
  readonly running = new Map<NumberedStep, Running>();
  private readonly logs = new Map<NumberedTask, Tail>();
  private readonly noticed = new Set<string>();

  constructor(
    private readonly host: string,
    private readonly publish: Publish,
    private readonly secrets: Secrets,
  ) {}

  task({ task }: NumberedTask): void {
    this.publish({ type: 'task_start', host: this.host, task: task.name });
  }

  notice(level: 'info' | 'warning', message: string, owner?: NumberedTask): void {
    this.publish({ type: 'notice', level, message, host: this.host, task: owner?.task.name });
  }

  /** For what the runner may say twice, as it judges a step again after its task's `pre` steps. */
  noticeOnce(level: 'info' | 'warning', message: string, owner?: NumberedTask): void {
    const key = `${owner?.number} ${message}`;
    if (!this.noticed.has(key)) this.notice(level, message, owner);
    this.noticed.add(key);
  }

  start(entry: NumberedStep, reason?: Reason, diff?: string): void {
    const output = new StepOutput(this.secrets, (text) => this.publish({ type: 'output', ...this.at(entry), text }));
    const warnings = new WarningLines((message) => this.noticeOnce('warning', message, entry.owner));
    this.running.set(entry, { since: performance.now(), reason, diff, output, warnings });
    this.publish({ type: 'step_start', ...this.at(entry), reason });
  }

  /** Output between steps comes from a daemon that an earlier one left behind, and is dropped. */
  output(bytes: Buffer): void {
    const running = this.running.values().next().value;
    running?.output.write(running.warnings.take(bytes));
  }

  /** The last that a step has said, once it has nothing more to say. */
  lastLine(entry: NumberedStep): string | undefined {
    const output = this.running.get(entry)?.output;
    output?.end();
    return output?.tail.text.trim().split('\n').at(-1);
  }

  end(entry: NumberedStep, status: StepStatus, { reason, diff, exitCode, message }: Ending = {}): void {
    const running = this.running.get(entry);
    this.running.delete(entry);
    running?.output.write(running.warnings.end());
    running?.output.end();
    this.counts[status]++;
    const printed = running?.output.tail.text ?? '';
    const failed = status === 'failed' || status === 'unknown';
    if (failed || (status === 'changed' && printed !== '')) this.log(entry, status, printed, exitCode, message);
    this.publish({
      type: 'step_end',
      ...this.at(entry),
      status,
      duration_ms: running ? Math.round(performance.now() - running.since) : 0,
      reason: reason ?? running?.reason,
      diff: diff ?? (status === 'changed' ? running?.diff : undefined),
      effect:
        status === 'changed' || status === 'pending' ? effectOf(entry.step, reason ?? running?.reason) : undefined,
      exit_code: exitCode,
      message,
      output: failed ? printed : undefined,
    });
  }

  /** Code that writes the logs on the host. They go through the controller, since only it can mask secrets. */
  takeLogs(): string {
    const write = ([{ task }, log]: [NumberedTask, Tail]): string =>
      request('write_log', [task.name, task.source, printfFormat(Buffer.from(log.text))]);
    const code = [...this.logs].map(write).join('');
    this.logs.clear();
    return code;
  }

  private log(
    { owner, step }: NumberedStep,
    status: string,
    printed: string,
    exitCode?: number,
    message?: string,
  ): void {
    const log = this.logs.get(owner) ?? new Tail(KEPT_OF_A_TASK);
    this.logs.set(owner, log);
    const outcome = [status, exitCode && `exit code ${exitCode}`, message].filter(Boolean).join(', ');
    log.add(this.secrets.mask(`== ${new Date().toISOString()} ${step.label} (${outcome})\n`));
    log.add(printed.endsWith('\n') || printed === '' ? printed : `${printed}\n`);
  }

  private at({ id, step, owner, hook }: NumberedStep): { host: string; task: string; step: StepInfo } {
    const { kind, nature, label, place } = step;
    const { file, line, column } = place;
    const delegate = step.type === 'command' ? step.delegate : undefined;
    const info = { id, kind, nature, label, file, line, column, hook, delegate };
    return { host: this.host, task: owner.task.name, step: info };
  }
}
