import type { LoadedPlaybook } from '../compile/play.ts';
import type { Origin } from '../execute/host.ts';
import { specError } from '../model/problem.ts';
import type { Inventory } from './inventory/index.ts';
import type { PlaybookInputs } from './playbook-inputs.ts';
import type { PlayWithHosts } from './select-hosts.ts';

/** What a plan was made from. An apply that is given this reads none of it again. */
export interface ShownPlan {
  readonly inventory: Inventory;
  readonly inputs: PlaybookInputs;
  readonly origin: Origin;
  readonly destinations: readonly string[];
  /** The labels of the hosts whose plan did not get to its end. */
  readonly unfinished: ReadonlySet<string>;
}

const MOST_NAMED = 5;

/** Which host each play reaches, and how. An `@file` pattern and the ssh config are read by every run. */
export function destinationsOf(plays: readonly PlayWithHosts[]): string[] {
  return plays.flatMap(({ hosts }, index) =>
    hosts.map(({ label, view }) => `${label} (${view.user}@${view.address}:${view.port}) in play ${index + 1}`),
  );
}

export function refuseChangedFiles(playbook: LoadedPlaybook): void {
  refuse('changed since the plan', playbook.freezeFiles());
}

export function refuseChangedHosts(shown: ShownPlan, plays: readonly PlayWithHosts[]): void {
  const [before, now] = [new Set(shown.destinations), new Set(destinationsOf(plays))];
  refuse(
    'was not in the plan',
    [...now].filter((one) => !before.has(one)),
  );
  refuse(
    'has left the run since the plan',
    [...before].filter((one) => !now.has(one)),
  );
}

function refuse(what: string, names: readonly string[]): void {
  if (names.length === 0) return;
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  const message = `nothing was applied, as this ${what}: ${names.slice(0, MOST_NAMED).join(', ')}${more}`;
  throw specError('stale-plan', message, undefined, 'Run the command again for a new plan.');
}
