import type { CachedTask } from '../../execute/host.ts';
import { askCaches } from '../../fleet/cache-tasks.ts';
import { outputLines, safeLine } from '../../report/safe-text.ts';
import type { Paint } from '../../report/style.ts';
import { askAndReport, type HostsValues } from '../session/ask-hosts.ts';
import type { Call } from '../syntax/route.ts';
import { usageError } from '../syntax/usage-error.ts';

type TaskValues = HostsValues & { readonly tasks: readonly string[] };

const NOT_HERE = 'no such task on this host';
const STATE_TONES = { done: 'green', failed: 'red', interrupted: 'yellow' } as const;

export function listCache(values: TaskValues, call: Call): Promise<number> {
  return askAndReport(values, call, {
    ask: (options) => askCaches(values.spec, options, values.tasks, (cache, names) => cache.list(names)),
    records: (tasks) => tasks.map(({ name, ...rest }) => ({ task: name, ...rest })),
    lines(tasks, paint) {
      const origins = new Set(tasks.flatMap((task) => [task, ...task.steps]).flatMap(({ origin }) => origin ?? []));
      return orElse(
        tasks.flatMap((task) => taskLines(task, origins.size > 1, paint)),
        emptyText(values),
      );
    },
  });
}

export function showLogs(values: TaskValues, call: Call): Promise<number> {
  return askAndReport(values, call, {
    ask: (options) => askCaches(values.spec, options, values.tasks, (cache, names) => cache.log(names)),
    records: (logs) => logs,
    lines(logs, paint) {
      const lines = logs.flatMap(({ task, text }) => [
        paint('bold', safeLine(task)),
        ...outputLines(text).map((line) => `  ${line}`),
      ]);
      return orElse(lines, 'there is no log');
    },
  });
}

export function clearCache(values: TaskValues & { readonly all: boolean }, call: Call): Promise<number> {
  if (values.all === values.tasks.length > 0) {
    const message = values.all ? 'give task names or --all, not both' : 'name the tasks to forget, or give --all';
    throw usageError(message, '"urk cache list" shows the names.');
  }
  return askAndReport(values, call, {
    ask: (options) =>
      askCaches(values.spec, options, values.tasks, (cache, names) => cache.clear(values.all ? 'all' : names)),
    records: (tasks) => tasks.map((task) => ({ task })),
    lines: (tasks) =>
      orElse(
        tasks.map((task) => `forgot ${safeLine(task)}`),
        emptyText(values),
      ),
  });
}

export function moveCache(
  values: HostsValues & { readonly from: string; readonly to: string },
  call: Call,
): Promise<number> {
  return askAndReport(values, call, {
    ask: (options) => askCaches(values.spec, options, [values.from], (cache) => cache.move(values.from, values.to)),
    records: (moves) => moves,
    lines: (moves) =>
      orElse(
        moves.map(({ from, to }) => `moved ${safeLine(from)} to ${safeLine(to)}`),
        NOT_HERE,
      ),
  });
}

/** Origins are shown only where the host has several. */
function taskLines({ name, source, origin, pending, steps }: CachedTask, withOrigin: boolean, paint: Paint): string[] {
  const from = withOrigin && origin ? `${source}, by ${origin}` : source;
  return [
    `${paint('bold', safeLine(name))}${source && paint('dim', `  from ${safeLine(from)}`)}`,
    ...(pending === undefined ? [] : [`  ${paint('cyan', 'pending')}  ${safeLine(pending)}`]),
    ...steps.map(({ state, hash, time, label, ...step }) => {
      const notes = [
        step.once && 'once-only',
        step.gone && 'no longer declared',
        step.origin !== origin && step.origin,
      ].filter(Boolean);
      const remark = notes.length > 0 ? paint('dim', safeLine(`  (${notes.join(', ')})`)) : '';
      const details = paint('dim', safeLine(`${hash.slice(0, 10)}  ${time}`));
      return `  ${paint(STATE_TONES[state], state.padEnd(7))}  ${details}  ${safeLine(label)}${remark}`;
    }),
  ];
}

function emptyText({ tasks }: TaskValues): string {
  return tasks.length > 0 ? NOT_HERE : 'the cache is empty';
}

function orElse(lines: readonly string[], nothing: string): readonly string[] {
  return lines.length > 0 ? lines : [nothing];
}
