import type { RunEvent } from '../../src/model/events.ts';
import type { Listing, TraceLine } from './inside.ts';
import type { Fault, FaultKind } from './plan.ts';
import { hooked, hooks } from './site.ts';
import type { CleanRun } from './stage.ts';

/** One run of a round. */
export interface Attempt {
  run: number;
  fault?: Fault;
  /** The fault came while urk was running. */
  struck: boolean;
  exitCode: number;
  stderr: string;
  events: RunEvent[];
  /** The commands that had a new marker when urk ended. */
  recorded: string[];
}

/** After these the runner lives on, and must record the command in flight. */
const sparingTheRunner: FaultKind[] = ['kill-urk', 'cut', 'silence', 'top'];
/** These can make a command fail, with a runner there to note it. */
const failingTheCommand: FaultKind[] = ['disk', 'inodes', 'helper'];
/** The task that only notes the run has no markers, and a folder only if something printed during it. */
const logs = /^\/site\/state\/(.*\/log|note-run|note-run\/source)$/;

export function checkEnding({ run, fault, exitCode, stderr, events }: Attempt): string[] {
  if (exitCode === 137 && fault?.kind === 'kill-urk') return [];
  const explained = events.some(
    (event) => (event.type === 'host_end' && event.error) || (event.type === 'step_end' && event.status === 'failed'),
  );
  const fine = exitCode === 0 || (fault && exitCode === 1 && explained);
  return fine && stderr === '' ? [] : [`ending: run ${run} exited with ${exitCode} ${stderr}`];
}

/** At any moment, each managed file is as it was before or as it will be, with that owner and mode. */
export function checkWholeFiles({ before, after }: CleanRun, now: Listing): string[] {
  const managed = [...new Set([...before.keys(), ...after.keys()])].filter((path) => path.startsWith('/site/files/'));
  return managed
    .filter((path) => now.get(path) !== before.get(path) && now.get(path) !== after.get(path))
    .map((path) => `whole: ${path} was ${now.get(path) ?? 'missing'}`);
}

/** Files, what each service has loaded, and the state folder are as after a clean run. Only logs may differ. */
export function checkFinalState({ after }: CleanRun, now: Listing): string[] {
  return [...new Set([...after.keys(), ...now.keys()])]
    .filter((path) => !logs.test(path) && now.get(path) !== after.get(path))
    .map((path) =>
      after.has(path) ? `state: ${path} is ${now.get(path) ?? 'missing'}, not ${after.get(path)}` : `leftover: ${path}`,
    );
}

export function checkCommands(clean: CleanRun, attempts: Attempt[], trace: TraceLine[]): string[] {
  return [
    ...checkRestarts(clean, trace),
    ...checkRepeats(attempts, trace),
    ...checkOverlap(trace),
    ...checkHooks(trace),
  ];
}

/** Just the commands of a clean run have run, each to its end and after the change that called for it. */
function checkRestarts(clean: CleanRun, trace: TraceLine[]): string[] {
  const due = clean.trace.filter(({ edge }) => edge === 'end');
  const missed = due.filter(({ name, loaded }) => trace.findLast((line) => line.name === name)?.loaded !== loaded);
  const needless = trace.filter(({ name }) => !due.some((line) => line.name === name));
  return [
    ...missed.map(({ name }) => `restart: "${name}" did not run after its change`),
    ...needless.map(({ name }) => `repeat: "${name}" ran, though the old version had recorded it`),
  ];
}

function checkRepeats(attempts: Attempt[], trace: TraceLine[]): string[] {
  const begins = trace.filter(({ edge }) => edge === 'begin');
  return begins.flatMap(({ name, run }, index) => {
    const earlier = begins.slice(0, index).findLast((line) => line.name === name);
    if (!earlier || hooks.includes(name)) return [];
    const lost = attempts[earlier.run - 1]!;
    const again = `"${name}" ran again in run ${run}`;
    const reported = stepEvents(lost, name).some((event) => 'status' in event && event.status === 'changed');
    if (reported || lost.recorded.includes(name)) return [`repeat: ${again}, though it was recorded`];
    if (begins.findLast((line) => line.run === lost.run) !== earlier)
      return [`repeat: ${again}, and was not in flight`];
    if (!lost.fault || sparingTheRunner.includes(lost.fault.kind)) return [`repeat: ${again}, though its runner lived`];
    // A run that was itself struck may have lost the event; one in between may have failed to start the command.
    const reason = stepEvents(attempts[run - 1]!, name).find(({ type }) => type === 'step_start')?.reason?.text;
    if (reason === undefined && attempts[run - 1]!.fault) return [];
    const between = attempts.slice(lost.run - 1, run - 1);
    const mayHaveFailed = between.some(({ fault }) => fault && failingTheCommand.includes(fault.kind));
    const told = reason?.includes('interrupted') || (mayHaveFailed && reason?.includes('failed'));
    return told ? [] : [`told: ${again} with the reason "${reason}"`];
  });
}

function stepEvents({ events }: Attempt, name: string) {
  const steps = events.filter((event) => event.type === 'step_start' || event.type === 'step_end');
  return steps.filter(({ step }) => step.label === name);
}

function checkOverlap(trace: TraceLine[]): string[] {
  return trace.flatMap(({ edge, name, run, pid }, index) => {
    const last = trace[index - 1];
    const inOrder = run >= (last?.run ?? 0) && (edge === 'begin' || last?.pid === pid);
    return inOrder ? [] : [`overlap: "${name}" of run ${run} with "${last?.name}" of run ${last?.run}`];
  });
}

/** Each command of the task runs between a `pre` of its own run and a `post`. */
function checkHooks(trace: TraceLine[]): string[] {
  return trace.flatMap(({ edge, name, run }, index) => {
    if (edge !== 'begin' || !hooked.includes(name)) return [];
    const pre = trace.slice(0, index).findLast((line) => hooks.includes(line.name));
    const post = trace.slice(index).some((line) => line.name === 'post' && line.edge === 'end');
    return pre?.name === 'pre' && pre.run === run && post ? [] : [`hooks: "${name}" ran outside pre and post`];
  });
}
