import type { Playbook } from '../compile/play.ts';
import { loadPlaybook } from '../compile/playbook.ts';
import type { Mode } from '../model/events.ts';
import { publishWarnings, withFleet } from './fleet.ts';
import type { PlaybookOptions } from './options.ts';
import { runPlay, type PlaybookRun } from './play.ts';
import { distinct, prepare } from './prepare.ts';
import { Progress, reportRun, type RunResult } from './progress.ts';

/** Runs a playbook's plays in order. Throws a `SpecError`, before any event, for what is wrong without a host. */
export async function runPlaybook(
  spec: string | Playbook,
  mode: Exclude<Mode, 'run'>,
  options: PlaybookOptions,
): Promise<RunResult & { readonly resultSources: readonly string[] }> {
  const playbook = typeof spec === 'string' ? loadPlaybook(spec) : spec;
  return withFleet(playbook.file, options, async (fleet) => {
    const { plays, selected, warnings, resultsWanted } = await prepare(fleet, playbook, options);
    const members = new Set(plays.flatMap((play) => play.members));
    const progress = new Map([...members].map((member) => [member, new Progress(fleet, member)]));
    const takeOver = options.takeOver ?? false;
    const run: PlaybookRun = { fleet, mode, plays, selected, takeOver, progress, resultsWanted, names: new Map() };
    const result = await reportRun(fleet, { mode, spec: playbook.file }, [...progress.values()], async () => {
      publishWarnings(fleet, warnings);
      let going = true;
      for (const [index, play] of plays.entries()) {
        going &&= await runPlay(run, play, index);
        if (going) continue;
        for (const host of progress.values()) {
          if (!host.summary && play.members.includes(host.member)) host.fate ??= 'skipped';
        }
      }
    });
    const resultSources = [...members].flatMap(({ label, view }) => (resultsWanted.has(view.name) ? label : []));
    return { ...result, resultSources, problems: distinct(result.problems) };
  });
}
