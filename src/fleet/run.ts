import type { LoadedPlaybook } from '../compile/play.ts';
import { loadPlaybook } from '../compile/playbook.ts';
import type { Mode } from '../model/events.ts';
import { projectOrigin } from './config/origin.ts';
import { publishWarnings, withFleet, type Fleet } from './fleet.ts';
import type { PlaybookOptions } from './options.ts';
import type { PlaybookRun } from './play-on-host.ts';
import { rollOutPlay } from './play.ts';
import { distinct, prepare } from './prepare.ts';
import { HostRun, reportRun, type FleetResult } from './host-run.ts';
import { destinationsOf, refuseChangedFiles, type ShownPlan } from './shown-plan.ts';

export interface PlaybookResult extends FleetResult {
  /** The hosts whose results others read. */
  readonly resultSources: readonly string[];
  /** Of a plan: what to give the apply that follows a yes. */
  readonly shown: ShownPlan;
}

/** Runs a playbook's plays in order. Throws a `SpecError`, before any event, for what is wrong without a host. */
export async function runPlaybook(
  spec: string | LoadedPlaybook,
  mode: Exclude<Mode, 'run'>,
  options: PlaybookOptions & { readonly shown?: ShownPlan },
): Promise<PlaybookResult> {
  const playbook = typeof spec === 'string' ? loadPlaybook(spec) : spec;
  if (options.shown) refuseChangedFiles(playbook);
  return withFleet(
    playbook.file,
    options,
    (fleet) => runPlays(fleet, playbook, mode, options),
    options.shown?.inventory,
  );
}

async function runPlays(
  fleet: Fleet,
  playbook: LoadedPlaybook,
  mode: Exclude<Mode, 'run'>,
  options: PlaybookOptions & { readonly shown?: ShownPlan },
): Promise<PlaybookResult> {
  const { takeOver = false, diff, shown } = options;
  const origin = shown?.origin ?? projectOrigin(playbook.file);
  const { plays, inputs, selected, warnings, resultsWanted } = await prepare(fleet, playbook, options, shown);
  if (mode === 'apply') inputs.passwords.keep();
  const participants = new Set(plays.flatMap((play) => play.hosts));
  const runs = new Map([...participants].map((host) => [host, new HostRun(fleet, host)]));
  const settings = { mode, selected, takeOver, diff, origin };
  const run: PlaybookRun = { fleet, settings, plays, runs, resultsWanted, unplanned: shown?.unfinished ?? new Set() };
  const result = await reportRun(fleet, { mode, spec: playbook.file }, [...runs.values()], async () => {
    publishWarnings(fleet, warnings);
    let going = true;
    for (const [index, play] of plays.entries()) {
      going &&= await rollOutPlay(run, play, index);
      if (going) continue;
      for (const hostRun of runs.values()) {
        if (!hostRun.summary && play.hosts.includes(hostRun.host)) hostRun.droppedAs ??= 'skipped';
      }
    }
  });
  const unfinished = new Set([...runs.values()].flatMap(({ host, droppedAs }) => (droppedAs ? host.label : [])));
  return {
    ...result,
    problems: distinct(result.problems),
    resultSources: [...participants].flatMap(({ label, view }) => (resultsWanted.has(view.name) ? label : [])),
    shown: { inventory: fleet.inventory, inputs, origin, destinations: destinationsOf(plays), unfinished },
  };
}
