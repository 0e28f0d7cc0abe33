import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RunEvent, Subscriber } from '../../src/model/events.ts';
import { runPlaybook } from '../../src/fleet/run.ts';
import { startRelay, type TestHost } from '../hosts/index.ts';
import { spawnUrk } from '../support/index.ts';
import type { FaultKind } from './plan.ts';

const HANG_MS = 150_000;
const stateDir = '/site/state';
/** These need a process to kill, or an environment of their own. */
const needingAProcess: (FaultKind | undefined)[] = ['kill-urk', 'silence', 'helper'];

// The runs in this process must not reach the tester's keys.
delete process.env.SSH_AUTH_SOCK;

export interface Progress {
  events: number;
  bytes: number;
}

export interface ApplyOptions {
  cwd: string;
  user: string;
  version: string;
  parts: string;
  /** Goes into the trace with each command. */
  run: number;
  fault?: FaultKind;
  onProgress?: (progress: Progress, event?: RunEvent) => void;
}

interface Call extends ApplyOptions {
  login: string;
  sshConfig: string;
  set: string[];
  hear: Subscriber;
}

interface Started {
  kill?: () => void;
  result: Promise<{ exitCode: number; stderr: string }>;
}

export type Apply = Awaited<ReturnType<typeof startApply>>;

/** Starts an apply on a line of its own to the host. A new process costs more than the run, so most are spared one. */
export async function startApply(host: TestHost, options: ApplyOptions) {
  const { user, version, parts, run, fault, onProgress } = options;
  const progress: Progress = { events: 0, bytes: 0 };
  const events: RunEvent[] = [];
  const onChunk = (bytes: number) => {
    progress.bytes += bytes;
    onProgress?.(progress);
  };
  const hear = (event: RunEvent) => {
    events.push(event);
    if (event.type !== 'output') progress.events++;
    onProgress?.(progress, event);
  };
  const relay = await startRelay(host, { onChunk });
  const set = [`v=${version}`, `parts=${parts}`, `run=${run}`];
  const call = { ...options, login: `${user}@${host.name}`, sshConfig: relay.sshConfig, set, hear };
  const { kill, result } = needingAProcess.includes(fault) ? asProcess(call) : inThisProcess(call);
  const over = new AbortController();
  const hang = sleep(HANG_MS, { exitCode: -1, stderr: 'it hung' }, over);
  const ended = Promise.race([result, hang]).finally(() => {
    over.abort();
    kill?.();
  });
  return { kill, relay, events, progress, ended };
}

function asProcess({ cwd, login, sshConfig, set, fault, hear }: Call): Started {
  const where = ['-H', login, '--ssh-config', sshConfig, '--state-dir', stateDir, '--lock-wait', '2m'];
  const args = ['apply', 'site.yml', ...where, ...set.flatMap((value) => ['--set', value]), '-o', 'json'];
  const env = { URK_SILENCE_SECONDS: fault === 'kill-urk' ? undefined : '1' };
  const { child, result } = spawnUrk(args, { cwd, env, input: '' });
  // A kill may cut the last line short.
  createInterface({ input: child.stdout }).on('line', (line) => line.endsWith('}') && hear(JSON.parse(line)));
  return { kill: () => child.kill('SIGKILL'), result };
}

function inThisProcess({ cwd, login, sshConfig, set, hear }: Call): Started {
  const options = { hosts: [login], sshConfig, stateDir, lockWaitSeconds: 120, set, subscribers: [hear] };
  const result = runPlaybook(join(cwd, 'site.yml'), 'apply', options).then(
    ({ exitCode }) => ({ exitCode, stderr: '' }),
    (error: Error) => ({ exitCode: -1, stderr: String(error.stack) }),
  );
  return { result };
}

/** A run's events, short enough to read. */
export function transcript(events: RunEvent[]): string {
  const line = (event: RunEvent): unknown[][] => {
    if (event.type === 'step_start') return [['start', event.step.label, event.reason?.text]];
    if (event.type === 'step_end') return [[event.status, event.step.label, event.message, event.output]];
    if (event.type === 'notice') return [[event.level, event.message]];
    return event.type === 'host_end' ? [['host', event.status, event.error]] : [];
  };
  return events
    .flatMap(line)
    .map((words) => `    ${words.filter(Boolean).join(' | ').trim()}`)
    .join('\n');
}
