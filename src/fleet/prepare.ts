import type { CompileContext, CompiledPlay, HostView, Play, LoadedPlaybook } from '../compile/play.ts';
import { selectTasks } from '../compile/select.ts';
import type { Task } from '../model/task.ts';
import { placeText, SpecError, type Problem } from '../model/problem.ts';
import { readPlaybookInputs, type PlaybookInputs } from './playbook-inputs.ts';
import { selectHosts, type PlayWithHosts } from './select-hosts.ts';
import { publishWarnings, type Fleet } from './fleet.ts';
import { unlockDelegates, withNeededKeys } from './needed-keys.ts';
import type { FleetHost } from './fleet-host.ts';
import { mistypedValues } from './mistyped-values.ts';
import { refuseChangedHosts, type ShownPlan } from './shown-plan.ts';
import type { PlaybookOptions } from './options.ts';
import { inParallel } from './parallel.ts';

/** More would only repeat, host by host, what the first ones say. */
const MOST_HOSTS_WITH_PROBLEMS = 10;

export interface PreparedPlay extends PlayWithHosts {
  /** Compiled before connecting; a host's entry goes once it has run. */
  readonly offline: Map<FleetHost, CompiledPlay>;
  /** Compiles with the facts and results that are known by now. */
  compile(host: FleetHost, earlier: readonly CompiledPlay[]): CompiledPlay;
}

export interface Prepared {
  readonly plays: readonly PreparedPlay[];
  readonly inputs: PlaybookInputs;
  readonly selected: (task: Task) => boolean;
  readonly warnings: readonly Problem[];
  readonly resultsWanted: Set<string>;
}

/** Does everything that needs no connection, so that an invalid run touches no host. */
export async function prepare(
  fleet: Fleet,
  playbook: LoadedPlaybook,
  options: PlaybookOptions,
  shown?: ShownPlan,
): Promise<Prepared> {
  const values = shown?.inputs ?? (await readPlaybookInputs(fleet, playbook));
  const withHosts = await selectHosts(fleet, playbook, values);
  const participants = new Set(withHosts.flatMap(({ hosts }) => hosts));
  await resolveAll(fleet, participants);
  if (shown) refuseChangedHosts(shown, withHosts);
  const plays = await withNeededKeys(fleet, () => compileOffline(fleet, withHosts, values));
  const offline = plays.flatMap((play) => [...play.offline.values()]);
  const tasks = offline.flatMap((compiled) => compiled.tasks);
  await unlockDelegates(fleet, tasks);
  const warnings = [...playbook.warnings, ...fleet.warnings, ...offline.flatMap((compiled) => compiled.warnings)];
  const resultsWanted = new Set(offline.flatMap((compiled) => [...compiled.resultsWanted]));
  const sources = [...fleet.registry.hosts.values()].filter(({ view }) => resultsWanted.has(view.name));
  warnings.push(...absentSources(sources.filter((host) => !participants.has(host))));
  warnings.push(
    ...mistypedValues(
      [...participants].map(({ view }) => view.vars),
      playbook,
    ),
  );
  const selected = offline.length > 0 ? selectTasks(tasks, options) : (): boolean => true;
  return {
    plays,
    inputs: values,
    selected,
    warnings: distinct(warnings),
    resultsWanted,
  };
}

/** Only a warning, as an expression may have a default for them. */
function absentSources([first, ...others]: readonly FleetHost[]): Problem[] {
  if (!first) return [];
  const names = others.length > 0 ? `${first.label} and ${others.length} more` : first.label;
  const message = `a template reads the results of ${names}, which this run leaves out`;
  return [
    { rule: 'not-known-yet', severity: 'warning', message, suggestion: 'Only hosts that take part have results.' },
  ];
}

function compileOffline(fleet: Fleet, withHosts: readonly PlayWithHosts[], values: PlaybookInputs): PreparedPlay[] {
  const plays = withHosts.map((play) => ({
    ...play,
    offline: new Map<FleetHost, CompiledPlay>(),
    compile: (host: FleetHost, earlier: readonly CompiledPlay[]): CompiledPlay =>
      play.play.compile({ ...contextFor(fleet, values, host.view, earlier), connected: true }),
  }));

  const problems = new Map<string, Problem>();
  const troubled = new Set<FleetHost>();
  for (const play of plays) {
    for (const host of play.hosts) {
      if (troubled.size >= MOST_HOSTS_WITH_PROBLEMS) break;
      try {
        const earlier = plays.flatMap(({ offline }) => offline.get(host) ?? []);
        const compiled = play.play.compile(contextFor(fleet, values, host.view, earlier));
        checkNamesAreFree(compiled.tasks, earlier);
        play.offline.set(host, compiled);
      } catch (error) {
        if (!(error instanceof SpecError)) throw error;
        troubled.add(host);
        for (const problem of error.problems) problems.set(problemKey(problem), problem);
      }
    }
  }
  if (problems.size > 0) throw new SpecError([...problems.values()]);
  return plays;
}

/** Expressions see the addresses of all hosts, whichever take part; a flaw matters only in those that do. */
export async function resolveAll(fleet: Fleet, participants: ReadonlySet<FleetHost>): Promise<void> {
  await inParallel([...fleet.registry.hosts.values()], 8, async (host) => {
    if (host.view.locked && !participants.has(host)) return;
    try {
      await fleet.resolve(host);
    } catch (error) {
      if (participants.has(host) || !(error instanceof SpecError)) throw error;
    }
  });
}

/** For compiling a play before connecting. `earlier` has the host's earlier plays. */
export function contextFor(
  fleet: Fleet,
  values: PlaybookInputs,
  host: HostView | undefined,
  earlier: readonly CompiledPlay[],
): CompileContext {
  return {
    ...values,
    host,
    groups: host && fleet.registry.groups,
    secrets: fleet.secrets,
    connected: false,
    earlierPlays: earlier.map(({ outline }) => outline),
    warn: (problem) => publishWarnings(fleet, [problem]),
  };
}

/** Compiles each play in turn for one host, or for none. */
export function compileInOrder(
  fleet: Fleet,
  plays: readonly Play[],
  values: PlaybookInputs,
  host: HostView | undefined,
): CompiledPlay[] {
  const compiled: CompiledPlay[] = [];
  for (const play of plays) compiled.push(play.compile(contextFor(fleet, values, host, compiled)));
  return compiled;
}

/** A name is one folder on the host, so no task may have that of one in the host's earlier plays. */
export function checkNamesAreFree(tasks: readonly Task[], earlier: readonly CompiledPlay[]): void {
  const taken = new Map(earlier.flatMap((play) => play.tasks.map(({ name, place }) => [name, place])));
  for (const task of tasks) {
    const place = taken.get(task.name);
    if (!place) continue;
    const message = `two plays run a task named "${task.name}" on one host`;
    const related = [{ message: 'the other one is here', place }];
    const suggestion = 'Rename one, or give its play a `namespace`.';
    throw new SpecError([
      { rule: 'duplicate-task', severity: 'error', message, place: task.place, related, suggestion },
    ]);
  }
}

export function distinct(problems: readonly Problem[]): Problem[] {
  return [...new Map(problems.map((problem) => [problemKey(problem), problem])).values()];
}

function problemKey({ place, message }: Problem): string {
  return `${place && placeText(place)} ${message}`;
}
