import type { Mode, Subscriber } from '../model/events.ts';
import { placeText } from '../model/problem.ts';
import { recordRun, type HostRecord, type RunRecord, type StepRecord } from './record.ts';
import { safeMarkup } from './safe-text.ts';
import { hasFailed } from './details.ts';
import { runTitle, stepTitle } from './words.ts';

type Attributes = Readonly<Record<string, string | number>>;

interface TestCase {
  readonly attributes: Attributes;
  readonly verdict?: {
    readonly tag: 'failure' | 'error' | 'skipped';
    /** Ant's schema requires one of a failure and of an error. It is the step's or the host's status. */
    readonly type?: string;
    readonly message: string;
    readonly text?: string;
  };
  readonly output?: string;
}

/** A suite for each host and a case for each step. */
export function junitReporter(write: (text: string) => void): Subscriber {
  return recordRun((run) => {
    const suites = run.hosts.map((host) => ({ host, cases: hostCases(host, run.mode) }));
    const all = suites.flatMap(({ cases }) => cases);
    write('<?xml version="1.0" encoding="UTF-8"?>\n');
    write(
      `<testsuites${attributesText({ name: `urk ${runTitle(run)}`, ...totals(all), time: seconds(run.durationMs) })}>\n`,
    );
    suites.forEach(({ host, cases }, id) => write(suiteText(host, cases, id, run)));
    write('</testsuites>\n');
  });
}

function suiteText(host: HostRecord, cases: readonly TestCase[], id: number, run: RunRecord): string {
  const timestamp = new Date(host.startedAt ?? run.startedAt).toISOString().slice(0, 19);
  const attributes = {
    name: host.host,
    hostname: host.host,
    ...totals(cases),
    time: seconds(host.duration_ms),
    timestamp,
    id,
    package: 'urk',
  };
  const notices = run.notices.filter((notice) => notice.host === undefined || notice.host === host.host);
  const remarks = notices
    .map(({ level, message, task }) => `${level}: ${task === undefined ? '' : `[${task}] `}${message}`)
    .join('\n');
  const streams = `    <system-out/>\n    <system-err>${safeMarkup(remarks)}</system-err>\n`;
  const body = `    <properties/>\n${cases.map(caseText).join('')}${streams}`;
  return `  <testsuite${attributesText(attributes)}>\n${body}  </testsuite>\n`;
}

function hostCases(host: HostRecord, mode: Mode): TestCase[] {
  const seen = new Map<string, number>();
  const cases = host.steps.map((record): TestCase => {
    // CI servers merge the cases that have one name.
    const title = `${record.task}: ${stepTitle(record.step)}`;
    const key = title.replace(/\s+/g, ' ');
    const turn = (seen.get(key) ?? 0) + 1;
    seen.set(key, turn);
    const { file, line } = record.step;
    const name = turn === 1 ? title : `${title} (${turn})`;
    const attributes = { classname: host.host, name, file, line, time: seconds(record.duration_ms) };
    const verdict = stepVerdict(record, mode);
    return { attributes, verdict, output: verdict?.text === undefined ? stepText(record) : undefined };
  });
  const attributes = { classname: host.host, name: 'host', time: seconds(0) };
  const message = host.error ?? host.status;
  if (host.status === 'skipped') return [...cases, { attributes, verdict: { tag: 'skipped', message } }];
  const unfinished = host.status === 'failed' || host.status === 'unreachable' || host.status === 'interrupted';
  // A report with no case fails a build in Jenkins.
  if (!unfinished && cases.length === 0) return [{ attributes }];
  if (!unfinished || host.steps.some(hasFailed)) return cases;
  return [...cases, { attributes, verdict: { tag: 'error', type: host.status, message, text: message } }];
}

/** Pending work fails only an audit, and there only if it is a finding. */
function stepVerdict(record: StepRecord, mode: Mode): TestCase['verdict'] {
  const { status, message, reason, exit_code: exitCode } = record;
  const text = `at ${placeText(record.step)}\n${stepText(record)}`;
  if (status === 'unknown') return { tag: 'error', type: status, message: message ?? 'the host was lost', text };
  if (status === 'failed')
    return { tag: 'failure', type: status, message: message ?? `exit code ${exitCode ?? 'unknown'}`, text };
  if (status !== 'pending') return undefined;
  if (mode === 'check' && reason?.type !== 'always')
    return { tag: 'failure', type: status, message: reason?.text ?? status, text };
  return { tag: 'skipped', message: `pending${reason ? `: ${reason.text}` : ''}` };
}

function stepText({ status, reason, message, exit_code: exitCode, diff, output }: StepRecord): string {
  const outcome = status !== 'ok' && `${status}${reason ? ` (${reason.text})` : ''}`;
  return [outcome, message, exitCode && `exit code ${exitCode}`, diff, output].filter(Boolean).join('\n');
}

function caseText({ attributes, verdict, output }: TestCase): string {
  const start = `    <testcase${attributesText(attributes)}`;
  const children = [
    verdict &&
      `<${verdict.tag}${attributesText({ message: verdict.message, ...(verdict.type && { type: verdict.type }) })}>${safeMarkup(verdict.text ?? '')}</${verdict.tag}>`,
    output && `<system-out>${safeMarkup(output)}</system-out>`,
  ].filter(Boolean);
  if (children.length === 0) return `${start}/>\n`;
  return `${start}>\n${children.map((child) => `      ${child}\n`).join('')}    </testcase>\n`;
}

function totals(cases: readonly TestCase[]): Attributes {
  const amount = (tag: string): number => cases.filter(({ verdict }) => verdict?.tag === tag).length;
  return { tests: cases.length, failures: amount('failure'), errors: amount('error'), skipped: amount('skipped') };
}

function attributesText(attributes: Attributes): string {
  const pairs = Object.entries(attributes).map(([name, value]) => ` ${name}="${safeMarkup(String(value))}"`);
  return pairs.join('').replaceAll('\n', '&#10;');
}

function seconds(milliseconds: number): string {
  return (milliseconds / 1000).toFixed(3);
}
