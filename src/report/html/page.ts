import type { Subscriber } from '../../model/events.ts';
import { recordRun, type RunRecord } from '../record.ts';
import { durationText, HOST_STATUSES, plural, runTitle } from '../words.ts';
import { hostSection } from './host.ts';
import { markup, type Markup } from './markup.ts';
import { matrix } from './matrix.ts';
import { styles } from './styles.ts';
import { timeline } from './timeline.ts';

/** So many hosts start unfolded. */
const MOST_OPEN = 5;

/** One page with no script, whose policy also forbids any script and any request. */
export function htmlReporter(write: (text: string) => void): Subscriber {
  return recordRun((run) => {
    const rank = ({ status }: RunRecord['hosts'][number]): number => HOST_STATUSES.indexOf(status);
    const worstFirst = [...run.hosts.entries()].toSorted(([, left], [, right]) => rank(right) - rank(left));
    write(opening(run).source);
    worstFirst.forEach(([index, host], position) => write(hostSection(host, index, position < MOST_OPEN).source));
    write('</main></body></html>\n');
  });
}

function opening(run: RunRecord): Markup {
  const title = `urk ${runTitle(run)}`;
  const started = `${new Date(run.startedAt).toISOString().slice(0, 19).replace('T', ' ')} UTC`;
  const badges = HOST_STATUSES.toReversed().map((status) => {
    const { length } = run.hosts.filter((host) => host.status === status);
    return length > 0 && markup`<span class="badge ${status}">${length} ${status}</span>`;
  });
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${styles}</style></head>
<body><header><h1>${title}</h1>
<p>${badges} <small>${plural(run.hosts.length, 'host')} · ${started} · ${durationText(run.durationMs)} · exit code ${run.exitCode}</small></p>
</header><main>
<h2>Hosts and tasks</h2>${matrix(run)}
<h2>Timeline</h2>${timeline(run)}
${run.notices.length > 0 && notices(run)}
<h2>Steps</h2><input type="checkbox" id="unchanged"> <label for="unchanged">Show unchanged steps</label>
`;
}

function notices(run: RunRecord): Markup {
  const lines = run.notices.map(({ level, message, host, task }) => {
    const where = [host, task].filter(Boolean).join(' › ');
    return markup`<p><span class="badge ${level}">${level}</span> ${message} <small>${where}</small></p>`;
  });
  return markup`<h2>Notices</h2><div class="card scroll notices">${lines}</div>`;
}
