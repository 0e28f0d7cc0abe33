import { SpecError } from '../model/problem.ts';
import { HostError } from '../targets/target.ts';
import { Delegates } from './delegates.ts';
import { inParallel } from './parallel.ts';
import { runOnHost, type PlaybookRun } from './play-on-host.ts';
import type { PreparedPlay } from './prepare.ts';
import type { HostRun } from './host-run.ts';
import { batchesOf, toleratedFailures } from './rollout.ts';

/** Runs a play on its hosts that are still in the run. Returns whether later plays may follow. */
export async function rollOutPlay(run: PlaybookRun, play: PreparedPlay, index: number): Promise<boolean> {
  const { fleet } = run;
  const { mode } = run.settings;
  const { parallel, stop } = fleet.options;
  const hostRuns = play.hosts.flatMap((host) => run.runs.get(host) ?? []).filter(({ droppedAs }) => !droppedAs);
  if (hostRuns.length === 0) return true;
  fleet.publish({
    type: 'play_start',
    play: index + 1,
    name: play.play.name,
    hosts: hostRuns.map(({ host }) => host.label),
  });
  await gatherFacts(run, play);

  // Only an apply can do harm, so only an apply is held back.
  const tolerated = mode === 'apply' ? toleratedFailures(play.settings, hostRuns.length) : Infinity;
  const later = new Set(run.plays.slice(index + 1).flatMap(({ hosts }) => hosts));
  const pendingElsewhere = [...run.runs.values()].some(({ findings }) => findings > 0) && mode !== 'apply';
  const delegates = new Delegates(fleet);
  const done = new Set<HostRun>();
  let failures = 0;
  const runOne = async (hostRun: HostRun): Promise<void> => {
    if (failures > tolerated || stop?.aborted) return;
    const last = !later.has(hostRun.host);
    if (!hostRun.droppedAs)
      await hostRun.attempt(() => runOnHost(run, play, hostRun, { last, pendingElsewhere, delegates }));
    done.add(hostRun);
    if (hostRun.droppedAs) failures++;
    else if (last) await hostRun.finish();
  };
  try {
    for (const batch of batchesOf(hostRuns, mode === 'apply' ? play.settings.serial : [])) {
      await inParallel(batch, parallel, runOne);
    }
  } finally {
    await delegates.close();
  }

  const going = failures <= tolerated && (failures < hostRuns.length || mode !== 'apply') && !stop?.aborted;
  if (!going && !stop?.aborted && (done.size < hostRuns.length || later.size > 0)) {
    const cause = failures > tolerated ? `, and at most ${tolerated} may` : '';
    fleet.publish({
      type: 'notice',
      level: 'warning',
      message: `stopping: ${failures} of ${hostRuns.length} hosts failed${cause}`,
    });
  }
  return going;
}

/** Reaches the hosts whose facts the play's expressions read, even those that `--limit` leaves out. */
async function gatherFacts({ fleet, runs }: PlaybookRun, play: PreparedPlay): Promise<void> {
  const wanted = new Set([...play.offline.values()].flatMap(({ factsWanted }) => [...factsWanted]));
  const hosts = [...fleet.registry.hosts.values()].filter(({ view }) => wanted.has(view.name) && !view.facts);
  const inPlay = new Set(play.hosts);
  await inParallel(hosts, fleet.options.parallel, async (host) => {
    const own = runs.get(host);
    if (own?.droppedAs || fleet.options.stop?.aborted) return;
    if (own && inPlay.has(host)) return own.attempt(() => own.connect(play.settings.sudo).then(() => undefined));
    try {
      const opened = await fleet.open(host, false);
      host.view.facts = opened.facts;
      await opened.close();
    } catch (error) {
      if (!(error instanceof HostError || error instanceof SpecError)) throw error;
      fleet.publish({ type: 'notice', level: 'warning', message: `no facts from ${host.label}: ${error.message}` });
    }
  });
}
