import type { StepStatus } from '../../model/events.ts';
import type { RunRecord } from '../record.ts';
import { markup, type Markup } from './markup.ts';
import { anchor, taskOutcome, tasksOf, type TaskRecord } from './tasks.ts';

const SYMBOLS: Readonly<Record<StepStatus, string>> = {
  ok: '✓',
  changed: '●',
  pending: '○',
  adopted: '+',
  failed: '✗',
  unknown: '?',
};
/** With more columns than this, their headings are turned. */
const MOST_LEVEL_HEADINGS = 8;

/** Hosts against tasks. Each cell links to the step that decided it. */
export function matrix({ hosts }: RunRecord): Markup {
  const tasks = hosts.map(tasksOf);
  const names = [...new Set(tasks.flatMap((ofHost) => [...ofHost.keys()]))];
  const rows = hosts.map(({ host, status }, index) => {
    const cells = names.map((name) => cell(tasks[index]?.get(name), index));
    return markup`<tr><th scope="row"><a href="#${anchor(index)}">${host}</a></th>
<td><span class="badge ${status}">${status}</span></td>${cells}</tr>\n`;
  });
  const used = Object.entries(SYMBOLS).filter(([status]) =>
    hosts.some(({ steps }) => steps.some((step) => step.status === status)),
  );
  return markup`<div class="card scroll"><table class="${names.length > MOST_LEVEL_HEADINGS ? 'turned' : 'level'}">
<thead><tr><th>Host</th><th>Outcome</th>${names.map((name) => markup`<th scope="col"><span>${name}</span></th>`)}</tr></thead>
<tbody>${rows}</tbody></table></div>
<p class="legend">${used.map(([status, symbol]) => markup`<span><b class="${status}">${symbol}</b> ${status}</span>`)}<span><b>·</b> did not run</span></p>`;
}

function cell(task: TaskRecord | undefined, hostIndex: number): Markup {
  if (!task) return markup`<td class="cell">·</td>`;
  const { status, steps } = taskOutcome(task);
  const title = `${task.name}: ${steps.length} of ${task.steps.length} ${status}`;
  return markup`<td class="cell"><a class="${status}" href="#${anchor(hostIndex, steps[0])}" title="${title}">${SYMBOLS[status]}</a></td>`;
}
