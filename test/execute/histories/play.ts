import { Host, type Outcome } from './host.ts';
import { Judge, violation, type Run, type Violation } from './judge.ts';
import { layout } from './layout.ts';
import { Ledger } from './ledger.ts';
import { edit, newProjects, type Apply, type Mishap, type Move } from './moves.ts';
import { stepsOf, validPart, type Playbook, type Project } from './playbook.ts';
import { firstUrk, type Urk } from './releases.ts';
import { render, switchOf } from './render.ts';
import { checkLeft, checkPlan, checkWarnings } from './words.ts';

/** How much has been played, by name. */
export type Counts = Map<string, number>;
type Verdict = { deeds?: Violation[]; words?: Violation[] };
type Side = { project: Project; ledger: Ledger };

/** Plays a history on a new host. It ends with the first run that does a wrong thing; a missing word does not end it. */
export async function play(urk: Urk, history: Move[], counts: Counts = new Map()): Promise<Violation[]> {
  const host = new Host(urk);
  const projects = newProjects();
  const found: Violation[] = [];
  let judged = true;
  const [shop, blog] = [projects.shop, projects.blog].map((project) => ({ project, ledger: new Ledger() }));
  try {
    for (const move of history) {
      const [own, other] = move.in === 'shop' ? [shop!, blog!] : [blog!, shop!];
      edit(own.project, move);
      // Nothing tells urk that the tasks of the old name are this project's.
      if (move.do === 'set home') for (const page of own.ledger.pages.values()) page.toReport = false;
      const drifted = stepsOf(own.project.playbook).find(({ key }) => move.do === 'drift' && key === move.step);
      if (drifted) host.drift(drifted.key, drifted.file);
      if (move.do !== 'apply') continue;
      judged = !move.firstRelease;
      host.use(judged ? urk : await firstUrk());
      const { deeds = [], words = [] } = await apply(host, own, other, move, counts);
      if (judged) found.push(...deeds, ...words);
      else for (const page of own.ledger.pages.values()) page.toReport = false;
      if (deeds.length > 0) break;
    }
    return found;
  } catch (error) {
    if (!(error instanceof Error && 'problems' in error)) throw error;
    return judged ? [violation('run', 'the playbook was refused', error.message)] : [];
  } finally {
    host.remove();
  }
}

async function apply(host: Host, own: Side, other: Side, move: Apply, counts: Counts): Promise<Verdict> {
  const { project, ledger } = own;
  const playbook = validPart(project.playbook);
  if (playbook.tasks.every(({ handler }) => handler)) return {};
  const mishap = possible(move.mishap, playbook);
  const chosen = playbook.tasks.find(({ key, when, handler }) => key === move.only && !when && !handler);
  const files = [switchOf(project), ...stepsOf(playbook).flatMap(({ file }) => file ?? [])];
  for (const file of files) host.makeFolder(file);
  const contents = new Map(files.map((file) => [file, host.content(file)]));
  if (mishap?.what === 'meddle' && !chosen) contents.set(mishap.file, 'meddled');
  const answer = chosen ? (host.content(switchOf(project)) ?? '') : playbook.answer ? 'on' : 'off';
  const instances = layout(project, playbook, answer, chosen?.key);
  const made = host.made();

  const hurried = mishap?.what === 'guard hangs' ? mishap.step : undefined;
  const loaded = host.load(project, render(project, playbook, host.dir, hurried));
  const only = chosen && [project.home.namespace ? `${project.name}.${chosen.name}` : chosen.name];
  const options = { params: { flag: playbook.flag, items: playbook.items }, only };
  const plans = move.planFirst && mishap?.what !== 'meddle';
  const plan = plans
    ? await host.run('plan', loaded, options, mishap?.what.startsWith('guard') ? mishap : undefined)
    : undefined;
  const outcome = await host.run('apply', loaded, options, mishap?.what === 'meddle' && chosen ? undefined : mishap);

  ledger.begin(instances);
  const entangled = entangle(own, other);
  const [mine, theirs] = [project.home, other.project.home];
  // Of two projects in folders of one name, either may be told that the other's task has left.
  if (mine.folder === theirs.folder && !mine.explicit && !theirs.explicit && other.ledger.names.size > 0) {
    for (const page of [...ledger.pages.values(), ...other.ledger.pages.values()]) page.toReport = false;
  }
  const mayStop = entangled && (mine.file !== theirs.file || (mine.explicit && theirs.explicit));
  const stopped = ({ exitCode, error }: Outcome) => Boolean(mayStop) && exitCode === 1 && error.includes('namespace');
  const cut = outcome.killed || stopped(outcome);
  const run: Run = { instances, outcome, mishap, cut, contents, made, contentAfter: (file) => host.content(file) };
  const judge = new Judge(ledger, run);

  const tally = {
    applies: 1,
    'of them by the first release': move.firstRelease,
    plans: plan,
    'steps run': judge.ran.length,
    failures: judge.failed,
    kills: outcome.killed,
  };
  for (const [name, value] of Object.entries(tally)) {
    counts.set(name, (counts.get(name) ?? 0) + (typeof value === 'number' ? value : Number(Boolean(value))));
  }
  if (!cut && outcome.exitCode !== Number(judge.failed)) {
    const failure = outcome.events
      .filter((event) => event.type === 'step_end')
      .find(({ status }) => status === 'failed');
    const detail = `${outcome.exitCode} ${outcome.error} ${failure?.message ?? ''} ${failure?.output ?? ''}`;
    return { deeds: [violation('run', 'the exit code is wrong', detail)] };
  }
  if (judge.violations.length > 0) return { deeds: judge.violations };
  const planned = plan && !stopped(plan) ? checkPlan(plan, judge, run) : [];
  return { words: [...planned, ...checkWarnings(judge, run), ...checkLeft(ledger, run)] };
}

/** Projects that share a task name may make each other's ordinary commands run again, but no more than that. */
function entangle(own: Side, other: Side): boolean {
  if (![...own.ledger.names].some((name) => other.ledger.names.has(name))) return false;
  for (const page of other.ledger.pages.values()) page.annotate('another project was applied');
  for (const page of [...own.ledger.pages.values(), ...other.ledger.pages.values()]) {
    page.loosen();
    page.toReport = false;
    if (page.notified === 'no') page.notified = 'maybe';
  }
  return true;
}

function possible(mishap: Mishap | undefined, playbook: Playbook): Mishap | undefined {
  if (mishap?.what !== 'meddle') return mishap;
  return playbook.waits && stepsOf(playbook).some(({ file }) => file === mishap.file) ? mishap : undefined;
}
