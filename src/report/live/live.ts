import type { RunEvent, Subscriber } from '../../model/events.ts';
import type { Paint } from '../style.ts';
import { linesText, type TextOptions } from '../details.ts';
import { summaryLines } from '../text/summary.ts';
import { runTitle } from '../words.ts';
import { panelLines } from './panel.ts';
import { manyHostsLog } from './many-hosts.ts';
import { oneHostLog } from './one-host.ts';
import { advance, newProgress } from './progress.ts';
import { openScreen, type Screen, type Terminal } from './screen.ts';

/** Progress that redraws itself, below whatever is printed through the screen. */
export function liveProgress(terminal: Terminal, paint: Paint): { screen: Screen; subscriber: Subscriber } {
  const progress = newProgress();
  const screen = openScreen(terminal, () => panelLines(progress, terminal, paint));
  return { screen, subscriber: (event) => (event.type === 'run_end' ? screen.close() : advance(progress, event)) };
}

/** What stays in a terminal's scroll-back. */
export function terminalReporter(options: TextOptions): Subscriber {
  let title = '';
  let printed = false;
  const write = (text: string): void => {
    printed ||= text !== '';
    options.write(text);
  };
  let log = oneHostLog({ ...options, write });
  return (event: RunEvent): void => {
    if (event.type === 'run_start') {
      title = runTitle(event);
      if (event.hosts.length > 1) log = manyHostsLog({ ...options, write }, event.hosts);
    }
    log(event);
    if (event.type === 'run_end') write((printed ? '\n' : '') + linesText(summaryLines(event, title, options.paint)));
  };
}
