import { sh } from '../../model/quote.ts';
import type { RunOptions } from '../host.ts';
import type { TaskEntry } from './entries.ts';

export interface StateAccess {
  readonly directory: string;
  readonly waitSeconds: number;
  /** Who is told to others that find the host locked. */
  readonly holder: string;
}

/** Verifies the state folder, and takes the lock for a request that writes. */
export function openState({ directory, waitSeconds, holder }: StateAccess, writes: boolean): string {
  const lock = writes ? sh`urk_lock ${holder} ${Math.ceil(waitSeconds)}` : '[ "$u_halt" ] || urk_mention_holder';
  return `${sh`urk_open_state ${directory}`}\n${lock}\n`;
}

/** Lists the tasks' markers, and gives the controller its chance to refuse the run before anything changes. */
export function vetTasks(tasks: readonly TaskEntry[], { mode }: RunOptions): string {
  const selected = tasks.filter(({ role }) => role === 'run');
  return [
    sh`urk_send_list ${selected.map(({ task }) => task.name)}`,
    ...selected.map(({ number }) => `urk_task_${number} vet`),
    '[ -z "$u_contested" ] || [ "$u_halt" ] || urk_ask vet',
    mode === 'adopt' ? '[ "$u_halt" ] || urk_ask adoptable\n' : '',
  ].join('\n');
}
