import type { HostSummary } from '../model/events.ts';
import type { Input } from '../spec/input.ts';
import { valueNode } from '../spec/node-value.ts';
import { fromJson, type Json } from '../spec/value.ts';
import { runPlaybook } from '../fleet/run.ts';
import { checkOptions, type RunOptions } from './options.ts';
import { loadedPlaybook, type Playbook } from './playbook.ts';

export interface RunResult {
  /** What the command line would exit with. */
  readonly exitCode: number;
  readonly hosts: readonly HostSummary[];
}

/** Converges the hosts. A failed host is in the result; only what is invalid before connecting is a `SpecError`. */
export function apply(playbook: Playbook, options: RunOptions = {}): Promise<RunResult> {
  return run('apply', playbook, options);
}

/** Finds what `apply` would do, and writes nothing. */
export function plan(playbook: Playbook, options: RunOptions = {}): Promise<RunResult> {
  return run('plan', playbook, options);
}

/** Like `plan`, with exit code 3 for drift, pending work or a failed assertion. */
export function check(playbook: Playbook, options: RunOptions = {}): Promise<RunResult> {
  return run('check', playbook, options);
}

async function run(mode: 'apply' | 'plan' | 'check', playbook: Playbook, options: RunOptions): Promise<RunResult> {
  checkOptions(options);
  const { params = {}, onEvent, signal, killSignal, targets, parallel } = options;
  if (parallel !== undefined && !(Number.isInteger(parallel) && parallel > 0)) {
    throw new RangeError('parallel must be a whole number above 0');
  }
  const place = { file: 'params', line: 1, column: 1 };
  const input = (value: Json): Input => ({ type: 'data', origin: 'params', node: valueNode(fromJson(value), place) });
  const { exitCode, hosts } = await runPlaybook(loadedPlaybook(playbook).withFreshFiles(), mode, {
    ...options,
    hosts: options.hosts ?? (targets && !options.inventory ? Object.keys(targets) : undefined),
    inputs: new Map(Object.entries(params).map(([name, value]) => [name, input(value)])),
    subscribers: onEvent ? [onEvent] : [],
    stop: AbortSignal.any([signal, killSignal].filter((given) => given !== undefined)),
    kill: killSignal && AbortSignal.any([killSignal]),
  });
  return { exitCode, hosts };
}
