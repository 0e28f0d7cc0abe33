import type { Mode, Subscriber } from '../../model/events.ts';
import type { TextOptions } from '../details.ts';
import { plural } from '../words.ts';

/** One line after the summary: what a run did, or would do, on all its hosts together. */
export function totalsReporter({ write }: Pick<TextOptions, 'write'>): Subscriber {
  const totals = { added: 0, changed: 0, removed: 0, commands: 0, open: 0 };
  let mode: Mode = 'apply';
  return (event) => {
    if (event.type === 'run_start') mode = event.mode;
    if (event.type === 'step_end' && (event.status === 'changed' || event.status === 'pending')) {
      if (event.effect) totals[event.effect]++;
      else if (event.step.nature !== 'query') totals[event.reason?.type === 'depends' ? 'open' : 'commands']++;
    }
    if (event.type !== 'run_end' || Object.values(totals).every((total) => total === 0)) return;
    const { added, changed, removed, commands, open } = totals;
    const parts =
      mode === 'apply'
        ? [`${added} added`, `${changed} changed`, `${removed} removed`]
        : [`${added} to add`, `${changed} to change`, `${removed} to remove`];
    if (commands > 0) parts.push(`${plural(commands, 'command')} ${mode === 'apply' ? 'run' : 'to run'}`);
    if (open > 0) parts.push(`${open} more that may run`);
    write(`In all: ${parts.join(', ')}.\n`);
  };
}
