import type { CompiledPlay } from '../compile/play.ts';
import type { Origin, Outcome } from '../execute/host.ts';
import type { Mode } from '../model/events.ts';
import type { AbsentTask, Task } from '../model/task.ts';
import { HostError } from '../targets/target.ts';
import type { Delegates } from './delegates.ts';
import type { FleetHost } from './fleet-host.ts';
import { publishWarnings, type Fleet } from './fleet.ts';
import type { HostRun } from './host-run.ts';
import { checkNamesAreFree, type PreparedPlay } from './prepare.ts';

export interface PlaybookRun {
  readonly fleet: Fleet;
  /** What every host is told. */
  readonly settings: {
    readonly mode: Exclude<Mode, 'run'>;
    readonly selected: (task: Task) => boolean;
    readonly takeOver: boolean;
    readonly diff?: boolean;
    readonly origin: Origin;
  };
  readonly plays: readonly PreparedPlay[];
  readonly runs: ReadonlyMap<FleetHost, HostRun>;
  /** The names of the hosts whose results others read. Offline, only the first of a loop shows, so runs add to it. */
  readonly resultsWanted: Set<string>;
  /** The labels of the hosts for which the plan that was confirmed did not show everything. */
  readonly unplanned: ReadonlySet<string>;
}

export interface PlayTurn {
  /** No later play has this host. */
  readonly last: boolean;
  readonly pendingElsewhere: boolean;
  readonly delegates: Delegates;
}

/** Compiles the play with all that is known of the host by now, and runs it there. */
export async function runOnHost(
  run: PlaybookRun,
  play: PreparedPlay,
  hostRun: HostRun,
  { delegates, last, pendingElsewhere }: PlayTurn,
): Promise<Outcome> {
  const { host, earlier } = hostRun;
  if (run.unplanned.has(host.label)) throw new HostError('nothing was applied, as its plan did not finish');
  const { sudo } = play.settings;
  const opened = await hostRun.connect(sudo);
  const offline = play.offline.get(host);
  play.offline.delete(host);
  const isFinal = offline && !offline.usesFacts && offline.factsWanted.size === 0;
  if (earlier.plays.length > 0 && !isFinal) host.view.facts = await opened.refreshFacts();
  const compiled = isFinal ? offline : play.compile(host, earlier.plays);
  publishWarnings(run.fleet, compiled.warnings);
  checkNamesAreFree(compiled.tasks, earlier.plays);
  const later = run.plays.flatMap((other) => other.offline.get(host) ?? []);
  const outcome = await opened.run(compiled.tasks, {
    ...run.settings,
    last,
    pendingElsewhere,
    followed: play !== run.plays.at(-1),
    skipped: compiled.skipped,
    otherPlays: [...earlier.plays, ...later].flatMap(allTasks),
    earlierChanges: [...earlier.changes],
    delegate: (name, as) => delegates.host(name, as, sudo),
    delegateAddress: (name) => delegates.address(name),
  });
  if (!last) {
    earlier.plays.push(compiled);
    earlier.changes.push(...(outcome.changes ?? []));
  }
  for (const name of compiled.resultsWanted) run.resultsWanted.add(name);
  host.view.results = new Map([...(host.view.results ?? []), ...compiled.results()]);
  return outcome;
}

function allTasks({ tasks, skipped }: CompiledPlay): AbsentTask[] {
  return [...tasks, ...skipped];
}
