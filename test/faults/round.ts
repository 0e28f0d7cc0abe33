import { setTimeout as sleep } from 'node:timers/promises';
import type { RunEvent } from '../../src/model/events.ts';
import { eventually } from '../support/index.ts';
import { startApply, transcript, type Apply, type Progress } from './apply.ts';
import { checkCommands, checkEnding, checkFinalState, checkWholeFiles, type Attempt } from './invariants.ts';
import type { Fault, Round } from './plan.ts';
import type { CleanRun, Stage } from './stage.ts';
import { freeDisk, strike } from './strike.ts';

export interface Outcome {
  round: Round;
  attempts: Attempt[];
  /** Each begins with the name of its invariant. */
  violations: string[];
  /** The events and the trace, to explain a violation. */
  story: string;
}

interface Play {
  stage: Stage;
  round: Round;
  clean: CleanRun;
  violations: string[];
  /** A silent line stays so until the round is over. */
  lines: Apply['relay'][];
}

/** Applies the new version, with each fault in turn and then without, and checks every invariant. */
export async function playRound(stage: Stage, round: Round): Promise<Outcome> {
  const { look } = stage;
  const clean = await stage.clean(round);
  const play: Play = { stage, round, clean, violations: [], lines: [] };
  await stage.reset(round.from);
  const attempts: Attempt[] = [];
  for (const fault of [...round.faults, undefined]) attempts.push(await attempt(play, attempts.length + 1, fault));
  look.openGate();
  for (const line of play.lines) line.stop();
  await checkNoProcess(play);
  const trace = look.trace();
  const violations = [
    ...play.violations,
    ...attempts.flatMap(checkEnding),
    ...checkFinalState(clean, look.list('/tmp', look.list('/site'))),
    ...checkCommands(clean, attempts, trace),
  ];
  const runs = attempts.map(({ run, exitCode, events }) => `  run ${run}, exit ${exitCode}:\n${transcript(events)}`);
  const story = `${runs.join('\n')}\n  trace:\n${look.read('/run/faults/trace').replace(/^(?=.)/gm, '    ')}`;
  return { round, attempts, violations: [...new Set(violations)], story };
}

async function attempt(play: Play, run: number, fault?: Fault): Promise<Attempt> {
  const { stage, round, clean, violations } = play;
  const { look, cwd } = stage;
  const oldLocks = look.locks();
  let struck: Promise<void> | undefined;
  let [due, over, gateIsOld] = [false, false, run > 1];

  function hit(): void {
    if (over || struck || apply.events.at(-1)?.type === 'run_end') return;
    struck = strike(fault!, stage, apply, oldLocks)?.then(() => {
      violations.push(...checkWholeFiles(clean, look.list('/site/files')));
    });
    due = Boolean(struck);
  }

  function onProgress(progress: Progress, event?: RunEvent): void {
    // The lost run's command is held until this run has met the lock, or has gone past it.
    if (gateIsOld && event && ['notice', 'task_start'].includes(event.type)) {
      if (event.type === 'task_start') violations.push(...stillRunning(stage, run));
      look.openGate();
      gateIsOld = false;
    }
    if (!fault || due || gateIsOld || progress[fault.by] < threshold(fault, clean)) return;
    due = true;
    if (fault.jitterMs === 0) hit();
    else void sleep(fault.jitterMs).then(hit);
  }

  const apply = await startApply(stage.host, { ...round, cwd, version: 'v2', run, fault: fault?.kind, onProgress });
  play.lines.push(apply.relay);
  const { exitCode, stderr } = await apply.ended;
  over = true;
  await struck;
  violations.push(...checkWholeFiles(clean, look.list('/site/files')));
  if (fault?.kind === 'disk' || fault?.kind === 'inodes') await look.sh(freeDisk);
  return { exitCode, stderr, run, fault, struck: Boolean(struck), events: apply.events, recorded: recorded(play) };
}

/** Skips the events before the connection, and the bytes of the login. */
function threshold({ by, at }: Fault, { progress }: CleanRun): number {
  const first = by === 'events' ? 4 : 20_000;
  return first + at * (progress[by] - first);
}

/** The commands that began in this round and have their marker now. The old version's may still be there. */
function recorded({ stage: { look }, clean }: Play): string[] {
  const begun = look.trace().map(({ name }) => name);
  const markers = [...look.list('/site/state')].filter(([path]) => path.endsWith('.done') && clean.after.has(path));
  return begun.filter((name) => markers.some(([, entry]) => entry.endsWith(` ${name}\\n"`)));
}

function stillRunning({ look, visitors }: Stage, run: number): string[] {
  const alive = new Set(visitors().map(({ pid }) => pid));
  const old = look.trace().filter((line) => line.run < run && alive.has(line.pid));
  return old.map(({ name }) => `overlap: run ${run} began while "${name}" was still running`);
}

async function checkNoProcess({ stage: { look, visitors }, violations }: Play): Promise<void> {
  // Less than the watchdog's time, which would clear some of them away.
  await eventually('the processes to end', () => visitors().length === 0, 25).catch(async () => {
    const left = visitors();
    violations.push(
      ...left.map(({ pid }) => `leftover: process ${look.read(`/proc/${pid}/cmdline`).replaceAll('\0', ' ')}`),
    );
    await look.sh(`kill -9 ${left.map(({ pid }) => pid).join(' ')} 2>/dev/null; :`);
  });
}
