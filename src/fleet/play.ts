import type { Task } from '../model/task.ts';
import type { Mode } from '../model/events.ts';
import type { Outcome } from '../execute/host.ts';
import { SpecError } from '../model/problem.ts';
import { HostError } from '../targets/target.ts';
import { Delegates } from './delegates.ts';
import type { Fleet } from './fleet.ts';
import type { Member } from './member.ts';
import { inParallel } from './parallel.ts';
import { claimNames, type PreparedPlay } from './prepare.ts';
import type { Progress } from './progress.ts';
import { batchesOf, toleratedFailures } from './rollout.ts';

export interface PlaybookRun {
  readonly fleet: Fleet;
  readonly mode: Exclude<Mode, 'run'>;
  readonly plays: readonly PreparedPlay[];
  readonly selected: (task: Task) => boolean;
  readonly takeOver: boolean;
  readonly progress: ReadonlyMap<Member, Progress>;
  /** The names of the hosts whose results others read. A draft sees only the first of a loop, so runs add to it. */
  readonly resultsWanted: Set<string>;
  /** The tasks that each host has run in earlier plays. */
  readonly names: Map<Member, Map<string, Task>>;
}

/** Runs a play on its hosts that are still in the run. Returns whether later plays may follow. */
export async function runPlay(run: PlaybookRun, play: PreparedPlay, index: number): Promise<boolean> {
  const { fleet, mode } = run;
  const { parallel, stop } = fleet.options;
  const hosts = play.members.flatMap((member) => run.progress.get(member) ?? []).filter(({ fate }) => !fate);
  if (hosts.length === 0) return true;
  fleet.publish({
    type: 'play_start',
    play: index + 1,
    name: play.play.name,
    hosts: hosts.map(({ member }) => member.label),
  });
  await gatherFacts(run, play);

  // Only an apply can do harm, so only an apply is held back.
  const tolerated = mode === 'apply' ? toleratedFailures(play.settings, hosts.length) : Infinity;
  const later = new Set(run.plays.slice(index + 1).flatMap(({ members }) => members));
  const pendingElsewhere = [...run.progress.values()].some(({ findings }) => findings > 0) && mode !== 'apply';
  const delegates = new Delegates(fleet);
  const done = new Set<Progress>();
  let failures = 0;
  const runOne = async (host: Progress): Promise<void> => {
    if (failures > tolerated || stop?.aborted) return;
    const last = !later.has(host.member);
    if (!host.fate) await host.attempt(() => runOnHost(run, play, host, { last, pendingElsewhere, delegates }));
    done.add(host);
    if (host.fate) failures++;
    else if (last) await host.finish();
  };
  try {
    for (const batch of batchesOf(hosts, mode === 'apply' ? play.settings.serial : [])) {
      await inParallel(batch, parallel, runOne);
    }
  } finally {
    await delegates.close();
  }

  const going = failures <= tolerated && (failures < hosts.length || mode !== 'apply') && !stop?.aborted;
  if (!going && !stop?.aborted && (done.size < hosts.length || later.size > 0)) {
    const cause = failures > tolerated ? `, and at most ${tolerated} may` : '';
    fleet.publish({
      type: 'notice',
      level: 'warning',
      message: `stopping: ${failures} of ${hosts.length} hosts failed${cause}`,
    });
  }
  return going;
}

async function runOnHost(
  run: PlaybookRun,
  play: PreparedPlay,
  progress: Progress,
  { delegates, ...turn }: { readonly last: boolean; readonly pendingElsewhere: boolean; readonly delegates: Delegates },
): Promise<Outcome> {
  const { member } = progress;
  const { sudo } = play.settings;
  const host = await progress.host(sudo);
  const draft = play.drafts.get(member);
  play.drafts.delete(member);
  const earlier = run.names.get(member);
  const final = draft && !draft.usesFacts && draft.factsWanted.size === 0;
  if (earlier && !final) member.view.facts = await host.refreshFacts();
  const compiled = final ? draft : play.compile(member);
  const names = claimNames(compiled.tasks, earlier);
  if (!turn.last) run.names.set(member, names);
  const { mode, selected, takeOver } = run;
  const delegate = (name: string, as: string | undefined): ReturnType<Delegates['host']> =>
    delegates.host(name, as, sudo);
  const followed = play !== run.plays.at(-1);
  const outcome = await host.run(compiled.tasks, { mode, selected, takeOver, delegate, followed, ...turn });
  for (const name of compiled.resultsWanted) run.resultsWanted.add(name);
  member.view.results = new Map([...(member.view.results ?? []), ...compiled.results()]);
  return outcome;
}

/** Reaches the hosts whose facts the play's templates read, even those that `--limit` leaves out. */
async function gatherFacts({ fleet, progress }: PlaybookRun, play: PreparedPlay): Promise<void> {
  const wanted = new Set([...play.drafts.values()].flatMap(({ factsWanted }) => [...factsWanted]));
  const members = [...fleet.roster.members.values()].filter(({ view }) => wanted.has(view.name) && !view.facts);
  const inPlay = new Set(play.members);
  await inParallel(members, fleet.options.parallel, async (member) => {
    const own = progress.get(member);
    if (own?.fate || fleet.options.stop?.aborted) return;
    if (own && inPlay.has(member)) return own.attempt(() => own.host(play.settings.sudo).then(() => undefined));
    try {
      const host = await fleet.open(member, false);
      member.view.facts = host.facts;
      await host.close();
    } catch (error) {
      if (!(error instanceof HostError || error instanceof SpecError)) throw error;
      fleet.publish({ type: 'notice', level: 'warning', message: `no facts from ${member.label}: ${error.message}` });
    }
  });
}
