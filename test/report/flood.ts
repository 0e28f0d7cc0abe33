// Feeds every reporter 256 MiB of one step's output. Run it with a small heap; it prints how each report ended.
import type { EventBody } from '../../src/model/events.ts';
import { htmlReporter } from '../../src/report/html/page.ts';
import { junitReporter } from '../../src/report/junit.ts';
import { liveProgress, terminalReporter } from '../../src/report/live/live.ts';
import { painter } from '../../src/report/style.ts';
import { foldedReporter } from '../../src/report/text/folded.ts';
import { plainReporter } from '../../src/report/text/plain.ts';

const seen: Record<string, { characters: number; hasEnd: boolean }> = {};
const paint = painter(false);
const sink = (name: string) => {
  const entry = (seen[name] ??= { characters: 0, hasEnd: false });
  return (text: string) => {
    entry.characters += text.length;
    entry.hasEnd ||= text.includes('the very end');
  };
};
const text = (name: string) => ({ write: sink(name), paint, verbose: false });
const hosts = process.argv.slice(3);
const subscribers = [
  plainReporter(text('plain')),
  foldedReporter(text('folded')),
  terminalReporter(text('terminal')),
  liveProgress({ write() {}, columns: 80, rows: 24 }, paint).subscriber,
  junitReporter(sink('junit')),
  htmlReporter(sink('html')),
];
const publish = (body: EventBody) => subscribers.forEach((send) => send({ ...body, time: new Date().toISOString() }));

const step = { id: 1, kind: 'shell', nature: 'command', label: 'flood', file: 'a.yml', line: 1, column: 1 } as const;
const at = { host: hosts[0]!, task: 'flood', step };
const chunk = Buffer.alloc(65_536, process.argv[2]);
publish({ type: 'run_start', mode: 'apply', hosts });
publish({ type: 'step_start', ...at });
for (let sent = 0; sent < 2 ** 28; sent += chunk.length) publish({ type: 'output', ...at, text: chunk.toString() });
publish({ type: 'output', ...at, text: 'the very end\n' });
publish({ type: 'step_end', ...at, status: 'failed', duration_ms: 1, output: 'the very end\n' });
const counts = { ok: 0, changed: 0, pending: 0, adopted: 0, failed: 1, unknown: 0 };
publish({
  type: 'run_end',
  hosts: [{ host: at.host, status: 'failed', counts, duration_ms: 1 }],
  duration_ms: 1,
  exit_code: 1,
});
console.log(JSON.stringify(seen));
