import type { Subscriber } from '../../model/events.ts';
import type { FleetOptions, PlaybookOptions } from '../../fleet/options.ts';
import { safeLine } from '../../report/safe-text.ts';
import { painter } from '../../report/style.ts';
import { linesText, noticeLines } from '../../report/details.ts';
import type { playbookOptions } from '../syntax/options.ts';
import type { Call, Values } from '../syntax/route.ts';
import { catchInterrupts, INTERRUPTED } from './interrupt.ts';
import { terminalPrompt } from './prompt.ts';
import { stderr, wantsColor } from './streams.ts';

export type SharedValues = Partial<Values<typeof playbookOptions>> & { readonly takeOver?: boolean };

/** The reporters of one run, and the hold that a question needs on them. */
export interface Display {
  readonly subscribers: readonly Subscriber[];
  /** Gives the function that resumes. */
  readonly pause?: () => () => void;
  /** Prints a line that is no part of the report. */
  readonly say?: (message: string) => void;
  readonly close?: () => void;
}

/** Runs work on hosts with Ctrl-C, questions and the display wired up. */
export async function withSession(
  values: SharedValues,
  display: Display,
  work: (options: PlaybookOptions) => Promise<number>,
): Promise<number> {
  const interrupts = catchInterrupts(display.say ?? ((message) => stderr.write(`${message}\n`)));
  const { stop, kill } = interrupts;
  const prompt = terminalPrompt({ pause: display.pause, stop });
  try {
    const exitCode = await work({ ...libraryOptions(values), prompt, stop, kill, subscribers: display.subscribers });
    return stop.aborted ? INTERRUPTED : exitCode;
  } catch (error) {
    if (stop.aborted) return INTERRUPTED;
    throw error;
  } finally {
    display.close?.();
    interrupts.release();
  }
}

/** For routes that reach no host, but may need a key. */
export function offlineOptions(values: SharedValues, call: Call): PlaybookOptions {
  return { ...libraryOptions(values), ...noticeDisplay(call), prompt: terminalPrompt() };
}

/** For routes whose standard output is data. */
export function noticeDisplay(call: Call): Pick<Display, 'subscribers'> {
  const paint = painter(wantsColor(call, stderr));
  const subscriber: Subscriber = (event) => {
    if (event.type === 'notice')
      stderr.write(linesText(noticeLines(event, paint), event.host && `${safeLine(event.host)} `));
  };
  return { subscribers: [subscriber] };
}

/** To the library, an empty list is not the same as none: it would replace the playbook's hosts with no host. */
function libraryOptions(values: SharedValues): FleetOptions {
  const given = Object.entries(values).filter(([, value]) => !Array.isArray(value) || value.length > 0);
  return { ...Object.fromEntries(given), limit: values.limit?.join(',') || undefined };
}
