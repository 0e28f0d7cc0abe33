import type { Playbook } from '../compile/play.ts';
import { loadPlaybook } from '../compile/playbook.ts';
import type { Mode } from '../model/events.ts';
import { publishWarnings, withFleet } from './fleet.ts';
import type { PlaybookOptions } from './options.ts';
import { rollOutPlay, type PlaybookRun } from './play.ts';
import { distinct, prepare } from './prepare.ts';
import { HostRun, reportRun, type FleetResult } from './host-run.ts';

/** Runs a playbook's plays in order. Throws a `SpecError`, before any event, for what is wrong without a host. */
export async function runPlaybook(
  spec: string | Playbook,
  mode: Exclude<Mode, 'run'>,
  options: PlaybookOptions,
): Promise<FleetResult & { readonly resultSources: readonly string[] }> {
  const playbook = typeof spec === 'string' ? loadPlaybook(spec) : spec;
  return withFleet(playbook.file, options, async (fleet) => {
    const { plays, selected, warnings, resultsWanted } = await prepare(fleet, playbook, options);
    const participants = new Set(plays.flatMap((play) => play.hosts));
    const runs = new Map([...participants].map((host) => [host, new HostRun(fleet, host)]));
    const takeOver = options.takeOver ?? false;
    const run: PlaybookRun = { fleet, mode, plays, selected, takeOver, runs, resultsWanted, names: new Map() };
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
    const resultSources = [...participants].flatMap(({ label, view }) => (resultsWanted.has(view.name) ? label : []));
    return { ...result, resultSources, problems: distinct(result.problems) };
  });
}
