import type { HostAnswer } from '../../fleet/ad-hoc.ts';
import type { FleetOptions } from '../../fleet/options.ts';
import { jsonLine } from '../../report/json.ts';
import { formatProblems } from '../../report/problems/text.ts';
import { safeLine } from '../../report/safe-text.ts';
import { painter, type Paint } from '../../report/style.ts';
import { linesText } from '../../report/details.ts';
import type { Call } from '../syntax/route.ts';
import { noticeDisplay, withSession, type SharedValues } from './session.ts';
import { stderr, stdout, wantsColor } from './streams.ts';

export type HostsValues = SharedValues & { readonly spec?: string; readonly output: 'text' | 'json' };

export interface HostQuestion<T> {
  readonly ask: (options: FleetOptions) => Promise<readonly HostAnswer<T>[]>;
  /** The lines of `-o json`, each without its `host`. */
  readonly records: (answer: T) => readonly object[];
  readonly lines: (answer: T, paint: Paint) => readonly string[];
}

/** Asks every host one thing, and prints the answers under the hosts' names. */
export function askAndReport<T>(values: HostsValues, call: Call, question: HostQuestion<T>): Promise<number> {
  const paint = painter(wantsColor(call, stdout));
  const color = wantsColor(call, stderr);
  return withSession(values, noticeDisplay(call), async (options) => {
    const results = await question.ask(options);
    for (const result of results) {
      const { host } = result;
      if (values.output === 'json') {
        const records = 'error' in result ? [{ error: result.error }] : question.records(result.value);
        stdout.write(records.map((record) => jsonLine({ host, ...record })).join(''));
      } else if ('error' in result) {
        stderr.write(
          formatProblems([{ rule: 'host', severity: 'error', message: `${host}: ${result.error}` }], { color }),
        );
      } else stdout.write(`${paint('bold', safeLine(host))}\n${linesText(question.lines(result.value, paint), '  ')}`);
    }
    return results.some((result) => 'error' in result) ? 1 : 0;
  });
}
