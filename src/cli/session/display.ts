import type { Subscriber } from '../../model/events.ts';
import { jsonReporter } from '../../report/json.ts';
import { painter } from '../../report/style.ts';
import type { TextOptions } from '../../report/details.ts';
import { plainReporter } from '../../report/text/plain.ts';
import { totalsReporter } from '../../report/text/totals.ts';
import type { Call } from '../syntax/route.ts';
import type { Display } from './session.ts';
import { stderr, stdout, wantsColor, type Stream } from './streams.ts';

export type ReportFormat = 'text' | 'json' | 'junit' | 'html';

export async function openDisplay(format: ReportFormat, verbose: boolean, call: Call): Promise<Display> {
  if (format === 'json') return { subscribers: [jsonReporter(stdout.write)] };
  const display = await textDisplay(textStream(format), verbose, call);
  if (format === 'text') return display;
  const reporter =
    format === 'html'
      ? (await import('../../report/html/page.ts')).htmlReporter
      : (await import('../../report/junit.ts')).junitReporter;
  return { ...display, subscribers: [...display.subscribers, reporter(stdout.write)] };
}

export function withTotals(display: Display, stream: Stream): Display {
  return { ...display, subscribers: [...display.subscribers, totalsReporter(stream)] };
}

/** A document is written only at the end, so the progress of its run goes to standard error. */
export function textStream(format: ReportFormat): Stream {
  return format === 'text' ? stdout : stderr;
}

/** On a terminal, progress redraws itself below the reporter's lines. */
export async function textDisplay(
  stream: Stream,
  verbose: boolean,
  call: Call,
  reporter?: (options: TextOptions) => Subscriber,
): Promise<Display> {
  const paint = painter(wantsColor(call, stream));
  if (!stream.isTerminal || process.env.TERM === 'dumb') {
    return { subscribers: [(reporter ?? plainReporter)({ write: stream.write, paint, verbose })] };
  }
  const { liveProgress, terminalReporter } = await import('../../report/live/live.ts');
  const { screen, subscriber } = liveProgress(stream, paint);
  const log = reporter ?? (verbose ? plainReporter : terminalReporter);
  return {
    subscribers: [subscriber, log({ write: screen.print, paint, verbose })],
    pause: screen.pause,
    say: (message) => screen.print(`\r${paint('yellow', message)}\n`),
    close: screen.close,
  };
}
