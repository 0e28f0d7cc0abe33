import type { HostStatus, RunEvent } from '../../model/events.ts';
import { safeLine } from '../safe-text.ts';
import { runTitle, stepTitle } from '../words.ts';

export interface HostProgress {
  state: 'waiting' | 'busy' | HostStatus;
  /** Safe text: the step, or else what urk is doing. */
  activity: string;
  /** Between steps a host may only be waiting for the next play. */
  betweenSteps: boolean;
  since: number;
  /** The end of the step's output, as it came. */
  output: string;
}

export interface Progress {
  title: string;
  readonly since: number;
  readonly hosts: Map<string, HostProgress>;
}

const OUTPUT_LENGTH = 2048;

export function newProgress(): Progress {
  return { title: '', since: performance.now(), hosts: new Map() };
}

export function advance(progress: Progress, event: RunEvent): void {
  const set = (host: string, state: HostProgress['state'], activity = '', betweenSteps = false): void =>
    void progress.hosts.set(host, { state, activity, betweenSteps, since: performance.now(), output: '' });
  if (event.type === 'run_start') {
    progress.title = runTitle(event);
    for (const host of event.hosts) set(host, 'waiting');
  } else if (event.type === 'play_start') {
    for (const [host, { state }] of progress.hosts) if (state === 'busy') set(host, 'waiting');
  } else if (event.type === 'host_start') set(event.host, 'busy', 'connecting');
  else if (event.type === 'task_start' || event.type === 'step_end')
    set(event.host, 'busy', safeLine(event.task), true);
  else if (event.type === 'step_start') set(event.host, 'busy', `${safeLine(event.task)} › ${stepTitle(event.step)}`);
  else if (event.type === 'host_end') set(event.host, event.status);
  else if (event.type === 'output') {
    const host = progress.hosts.get(event.host);
    if (host) host.output = (host.output + event.text.slice(-OUTPUT_LENGTH)).slice(-OUTPUT_LENGTH);
  }
}
