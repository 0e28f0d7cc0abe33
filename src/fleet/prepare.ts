import { withoutSilenced } from '../lint/silence.ts';
import type { CompiledPlay, Playbook } from '../compile/play.ts';
import { selectTasks } from '../compile/select.ts';
import type { Task } from '../model/task.ts';
import { placeText, SpecError, type Problem } from '../model/problem.ts';
import { castPlays, readPlaybookValues, type CastPlay, type Values } from './cast.ts';
import type { Fleet } from './fleet.ts';
import { unlockDelegates, withNeededKeys } from './locked.ts';
import type { Member } from './member.ts';
import type { PlaybookOptions } from './options.ts';
import { inParallel } from './parallel.ts';

/** More would only repeat, host by host, what the first ones say. */
const MOST_HOSTS_WITH_PROBLEMS = 10;

export interface PreparedPlay extends CastPlay {
  /** Compiled before connecting; a host's entry goes once it has run. */
  readonly drafts: Map<Member, CompiledPlay>;
  /** Compiles with the facts and results that are known by now. */
  compile(member: Member): CompiledPlay;
}

export interface Prepared {
  readonly plays: readonly PreparedPlay[];
  readonly selected: (task: Task) => boolean;
  readonly warnings: readonly Problem[];
  readonly resultsWanted: Set<string>;
}

/** Does everything that needs no connection, so that an invalid run touches no host. */
export async function prepare(fleet: Fleet, playbook: Playbook, options: PlaybookOptions): Promise<Prepared> {
  const values = await readPlaybookValues(fleet, playbook);
  const cast = await castPlays(fleet, playbook, values);
  const participants = new Set(cast.flatMap(({ members }) => members));
  await resolveAll(fleet, participants);
  const plays = await withNeededKeys(fleet, () => draftPlays(fleet, cast, values));
  const drafts = plays.flatMap((play) => [...play.drafts.values()]);
  const tasks = drafts.flatMap((draft) => draft.tasks);
  await unlockDelegates(fleet, tasks);
  const warnings = [...playbook.warnings, ...fleet.warnings, ...drafts.flatMap((draft) => draft.warnings)];
  const resultsWanted = new Set(drafts.flatMap((draft) => [...draft.resultsWanted]));
  const sources = [...fleet.roster.members.values()].filter(({ view }) => resultsWanted.has(view.name));
  warnings.push(...absentSources(sources.filter((member) => !participants.has(member))));
  const selected = drafts.length > 0 ? selectTasks(tasks, options) : (): boolean => true;
  return {
    plays,
    selected,
    warnings: withoutSilenced(distinct(warnings)),
    resultsWanted,
  };
}

/** Only a warning, as a template may have a default for them. */
function absentSources([first, ...others]: readonly Member[]): Problem[] {
  if (!first) return [];
  const hosts = others.length > 0 ? `${first.label} and ${others.length} more` : first.label;
  const message = `a template reads the results of ${hosts}, which this run leaves out`;
  return [
    { rule: 'not-known-yet', severity: 'warning', message, suggestion: 'Only hosts that take part have results.' },
  ];
}

function draftPlays(fleet: Fleet, cast: readonly CastPlay[], values: Values): PreparedPlay[] {
  const plays = cast.map((play) => ({
    ...play,
    drafts: new Map<Member, CompiledPlay>(),
    compile: (member: Member): CompiledPlay => compileFor(fleet, play, values, member, true),
  }));

  const problems = new Map<string, Problem>();
  const troubled = new Set<Member>();
  const names = new Map<Member, Map<string, Task>>();
  for (const play of plays) {
    for (const member of play.members) {
      if (troubled.size >= MOST_HOSTS_WITH_PROBLEMS) break;
      try {
        const draft = compileFor(fleet, play, values, member, false);
        play.drafts.set(member, draft);
        names.set(member, claimNames(draft.tasks, names.get(member)));
      } catch (error) {
        if (!(error instanceof SpecError)) throw error;
        troubled.add(member);
        for (const problem of error.problems) problems.set(problemKey(problem), problem);
      }
    }
  }
  if (problems.size > 0) throw new SpecError([...problems.values()]);
  return plays;
}

/** Templates see the addresses of all hosts, whichever take part; a flaw matters only in those that do. */
export async function resolveAll(fleet: Fleet, participants: ReadonlySet<Member>): Promise<void> {
  await inParallel([...fleet.roster.members.values()], 8, async (member) => {
    if (member.view.locked && !participants.has(member)) return;
    try {
      await fleet.resolve(member);
    } catch (error) {
      if (participants.has(member) || !(error instanceof SpecError)) throw error;
    }
  });
}

function compileFor(
  fleet: Fleet,
  { play }: CastPlay,
  values: Values,
  member: Member,
  connected: boolean,
): CompiledPlay {
  return play.compile({ ...values, host: member.view, groups: fleet.roster.groups, secrets: fleet.secrets, connected });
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
