import { placeText } from '../../model/problem.ts';
import type { HostRecord, StepRecord } from '../record.ts';
import { diffLines, hasFailed, isNotable } from '../details.ts';
import { countsText, durationText, stepTitle } from '../words.ts';
import { markup, type Markup } from './markup.ts';
import { anchor, tasksOf } from './tasks.ts';

/** One host's steps, with their reasons, diffs and logs. */
export function hostSection(host: HostRecord, index: number, open: boolean): Markup {
  const tasks = [...tasksOf(host).values()].map(({ name, steps }) => {
    const rows = steps.map((record) => stepRow(record, index));
    return markup`<section class="${steps.some(isNotable) ? 'task' : 'task quiet'}"><h3>${name}</h3>${rows}</section>\n`;
  });
  const facts = [countsText(host.counts), durationText(host.duration_ms)].filter(Boolean).join(' · ');
  return markup`<details class="card host"${open && markup` open`}>
<summary><span class="badge ${host.status}">${host.status}</span> <b>${host.host}</b> <small>${facts}</small></summary>
<div id="${anchor(index)}">${host.error !== undefined && markup`<p class="error">${host.error}</p>`}${tasks}</div></details>\n`;
}

function stepRow(record: StepRecord, hostIndex: number): Markup {
  const { status, step, reason, message, diff, output, exit_code: exitCode } = record;
  const failed = hasFailed(record);
  const place = placeText(step) + (failed && exitCode !== undefined ? `, exit code ${exitCode}` : '');
  const changes = diffLines(diff ?? '').map(({ text, tone }) => markup`<span class="${tone}">${text}\n</span>`);
  const parts = [
    message !== undefined && markup`<p class="${failed ? 'error' : 'message'}">${message}</p>`,
    changes.length > 0 && markup`<pre class="diff">${changes}</pre>`,
    output !== '' &&
      markup`<details${failed && markup` open`}><summary>Output</summary><pre class="log">\n${output}</pre></details>`,
  ];
  return markup`<div class="${isNotable(record) ? 'step' : 'step quiet'}" id="${anchor(hostIndex, record)}">
<span class="badge ${status}">${status}</span><div><code>${stepTitle(step)}</code> <small>${reason?.text}</small></div>
<small>${place} · ${durationText(record.duration_ms)}</small>${parts.some(Boolean) && markup`<div class="more">${parts}</div>`}</div>\n`;
}
