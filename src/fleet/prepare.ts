import { withoutSilenced } from '../lint/silence.ts';
import type { CompiledPlay, Playbook } from '../compile/play.ts';
import { selectTasks } from '../compile/select.ts';
import type { Task } from '../model/task.ts';
import { placeText, SpecError, type Problem } from '../model/problem.ts';
import { readPlaybookInputs, type PlaybookInputs } from './playbook-inputs.ts';
import { selectHosts, type PlayWithHosts } from './select-hosts.ts';
import type { Fleet } from './fleet.ts';
import { unlockDelegates, withNeededKeys } from './needed-keys.ts';
import type { FleetHost } from './fleet-host.ts';
import type { PlaybookOptions } from './options.ts';
import { inParallel } from './parallel.ts';

/** More would only repeat, host by host, what the first ones say. */
const MOST_HOSTS_WITH_PROBLEMS = 10;

export interface PreparedPlay extends PlayWithHosts {
  /** Compiled before connecting; a host's entry goes once it has run. */
  readonly offline: Map<FleetHost, CompiledPlay>;
  /** Compiles with the facts and results that are known by now. */
  compile(host: FleetHost): CompiledPlay;
}

export interface Prepared {
  readonly plays: readonly PreparedPlay[];
  readonly selected: (task: Task) => boolean;
  readonly warnings: readonly Problem[];
  readonly resultsWanted: Set<string>;
}

/** Does everything that needs no connection, so that an invalid run touches no host. */
export async function prepare(fleet: Fleet, playbook: Playbook, options: PlaybookOptions): Promise<Prepared> {
  const values = await readPlaybookInputs(fleet, playbook);
  const withHosts = await selectHosts(fleet, playbook, values);
  const participants = new Set(withHosts.flatMap(({ hosts }) => hosts));
  await resolveAll(fleet, participants);
  const plays = await withNeededKeys(fleet, () => compileOffline(fleet, withHosts, values));
  const offline = plays.flatMap((play) => [...play.offline.values()]);
  const tasks = offline.flatMap((compiled) => compiled.tasks);
  await unlockDelegates(fleet, tasks);
  const warnings = [...playbook.warnings, ...fleet.warnings, ...offline.flatMap((compiled) => compiled.warnings)];
  const resultsWanted = new Set(offline.flatMap((compiled) => [...compiled.resultsWanted]));
  const sources = [...fleet.registry.hosts.values()].filter(({ view }) => resultsWanted.has(view.name));
  warnings.push(...absentSources(sources.filter((host) => !participants.has(host))));
  const selected = offline.length > 0 ? selectTasks(tasks, options) : (): boolean => true;
  return {
    plays,
    selected,
    warnings: withoutSilenced(distinct(warnings)),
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
    compile: (host: FleetHost): CompiledPlay => compileFor(fleet, play, values, host, true),
  }));

  const problems = new Map<string, Problem>();
  const troubled = new Set<FleetHost>();
  const names = new Map<FleetHost, Map<string, Task>>();
  for (const play of plays) {
    for (const host of play.hosts) {
      if (troubled.size >= MOST_HOSTS_WITH_PROBLEMS) break;
      try {
        const compiled = compileFor(fleet, play, values, host, false);
        play.offline.set(host, compiled);
        names.set(host, claimNames(compiled.tasks, names.get(host)));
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

function compileFor(
  fleet: Fleet,
  { play }: PlayWithHosts,
  values: PlaybookInputs,
  host: FleetHost,
  connected: boolean,
): CompiledPlay {
  return play.compile({ ...values, host: host.view, groups: fleet.registry.groups, secrets: fleet.secrets, connected });
}

/** Adds a play's tasks to those of the host's earlier plays: a name is one folder on the host. */
export function claimNames(tasks: readonly Task[], earlier: Map<string, Task> = new Map()): Map<string, Task> {
  for (const task of tasks) {
    const first = earlier.get(task.name);
    if (first) {
      const message = `two plays run a task named "${task.name}" on one host`;
      const related = [{ message: 'the other one is here', place: first.place }];
      const suggestion = 'Rename one, or give its play a `namespace`.';
      throw new SpecError([
        { rule: 'duplicate-task', severity: 'error', message, place: task.place, related, suggestion },
      ]);
    }
    earlier.set(task.name, task);
  }
  return earlier;
}

export function distinct(problems: readonly Problem[]): Problem[] {
  return [...new Map(problems.map((problem) => [problemKey(problem), problem])).values()];
}

function problemKey({ place, message }: Problem): string {
  return `${place && placeText(place)} ${message}`;
}
